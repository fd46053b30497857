from femtorsion.cli import main

main()
