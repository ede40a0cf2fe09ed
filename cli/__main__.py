from phonodex.cli.main import main

main()
