from bnbstab.cli.main import main

main()
