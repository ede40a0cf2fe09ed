"""What tells a person's name from that of a thing."""

from phonodex.languages.language import word_set

# The package `nicknames` lists only the forenames that have one.
MORE_FORENAMES = word_set("""
    abdul ahmad ahmed aidan aisha alan alejandro ali amir ana anders andre andrea anil anita anja arjun astrid ava
    barry bianca boris brenda bruce bruno carl carla carlos carmen chloe claire clive colin connor craig dana darren
    dean deepak denise diana diego dmitri donna dylan elena eric erin ethan eva farah fatima fernando fiona gareth
    gary gavin gemma giovanni glen gloria gordon grace graham hans hassan hazel heather heidi holly hugo ian ibrahim
    imran ines ingrid iris ivan ivy jamal javier joan joel jorge jose juan june karen karim karl keith ken kevin kim
    kyle lars laura leah liam lily linda logan lucas lucia luis luke marco maria mario martin mason maya mei mia
    miguel mohammed muhammad nadia naomi neil nigel nina noah nora olga omar oscar owen pablo paula pedro pierre priya
    rafael rahul raj ravi rita rosa ross roy ruby ruth ryan samir sanjay sara scott sean sergio shane sharon simon
    sofia stuart sunil sven tanya tara tariq todd trevor tyler vikram wayne wei wendy yasmin yusuf zara zoe
""")
# Of the commonest words, only these are taken for surnames.
ORDINARY_SURNAMES = word_set("""
    baker ball banks bell best bird bishop black bond book bridge bridges brown burns bush butler case cash chase
    child church cook cross day early east field fields fish french frost gates glass gold good grant gray green grey
    guest hall hand head hill hope house hunt hunter key king knight lake lane law little long lord love low major
    man march mark marks may miles moon north page park parks pool post power powers price read rich river rivers
    rock rose sharp short small snow south spring star stone strong summer summers swift wall walker walls ward waters
    weeks wells west white wise winter winters wood woods young
""")
THINGS = word_set("""
    academy airport ale avenue bakery bay beach boulevard cafe cake castle cathedral cemetery chapel cheese clinic
    cola county crescent falls gallery gardens harbor harbour heights highway hospital hotel inc incorporated inn
    island islands limited mall motel museum parkway pharmacy pie plaza restaurant salad sauce sponge springs stadium
    terrace theater theatre township valley village wine
""")
