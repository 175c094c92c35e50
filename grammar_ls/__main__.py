from grammar_ls.cli.main import main

main()
