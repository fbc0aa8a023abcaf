from cellspan.cli import main

main()
