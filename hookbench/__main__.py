from hookbench.cli.main import main

main()
