"""Names, places and requests for the synthetic rows. No request is one on which the heads were trained."""

FORENAMES = {
    "es": "María José Carmen Antonio Lucía Javier Pilar Diego Rocío Álvaro Nuria Sergio Elena Raúl Beatriz Ignacio",
    "de": "Anna Jürgen Sabine Klaus Monika Stefan Birgit Uwe Katrin Matthias Heike Florian Ursula Dieter Lena Wolfgang",
    "fr": "Marie Pierre Sophie Julien Chloé François Nathalie Thierry Camille Benoît Hélène Luc Margaux Noé Inès Yves",
}
SURNAMES = {
    "es": """
        García Rodríguez González Fernández López Martínez Sánchez Pérez Gómez Martín Jiménez Ruiz Hernández Díaz Moreno
        Muñoz Álvarez Romero Alonso Gutiérrez Navarro Torres Domínguez Vázquez Ramos Gil Ramírez Serrano Blanco Molina
        Morales Suárez Ortega Delgado Castro Ortiz Rubio Marín Sanz Núñez Iglesias Medina Garrido Cortés Etxeberria
    """,
    "de": """
        Müller Schmidt Schneider Fischer Weber Meyer Wagner Becker Schulz Hoffmann Schäfer Koch Bauer Richter Klein Wolf
        Schröder Neumann Schwarz Zimmermann Braun Krüger Hofmeister Hartmann Lange Werner Krause Lehmann Köhler Herrmann
        König Walter Huber Kaiser Fuchs Peters Scholz Möller Weiß Jung Hahn Schubert Vogel Günther Kowalski
    """,
    "fr": """
        Martin Bernard Thomas Petit Robert Richard Durand Dubois Moreau Laurent Simon Michel Lefèvre Leroy Roux David
        Bertrand Morel Fournier Girard Bonnet Dupont Lambert Fontaine Rousseau Vincent Faure André Mercier Blanc Guérin
        Boyer Garnier Chevalier Legrand Gauthier Perrin Robin Clément Morin Roussel Mathieu Masson Marchand Nguyen
    """,
}
PLACES = {
    "es": """
        Albacete Badajoz Calatayud Donostia Fuenlabrada Guanajuato Huancayo Iquique Jumilla Llanes Maracaibo Neuquén
        Oaxaca Ponferrada Querétaro Riobamba Sigüenza Tegucigalpa Ushuaia Valdepeñas
    """,
    "de": """
        Aschaffenburg Bautzen Cuxhaven Detmold Eckernförde Flensburg Göppingen Hildesheim Itzehoe Jülich Kitzbühel
        Lüdenscheid Memmingen Neuruppin Oberursel Pforzheim Quedlinburg Rüsselsheim Stralsund Tübingen
    """,
    "fr": """
        Angoulême Besançon Carcassonne Draguignan Épinal Fécamp Guingamp Honfleur Issoudun Juvisy Libourne Montluçon
        Narbonne Oyonnax Périgueux Quimper Rambouillet Sarreguemines Tourcoing Valenciennes
    """,
}
REQUESTS = {
    "es": (
        *("Buenas tardes, ¿podría pasarme con {}?", "Estoy buscando a {}, gracias.", "Oiga, ¿está {} en la oficina?"),
        *("Querría dejar un mensaje para {}.", "Comuníqueme con {}, si es tan amable."),
    ),
    "de": (
        *("Hallo, könnten Sie mich zu {} durchstellen?", "Ich würde gern mit {} reden.", "Ist {} heute im Büro?"),
        *("Ich habe eine Nachricht für {}.", "Geben Sie mir doch mal {}, danke schön."),
    ),
    "fr": (
        *("Bonsoir, pourrais-je joindre {} ?", "Je souhaite contacter {}, merci.", "Est-ce que {} est disponible ?"),
        *("J'ai un message pour {}.", "Passez-moi {}, merci beaucoup."),
    ),
}
