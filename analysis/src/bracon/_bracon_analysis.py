"""The program looks for this file, to tell this package from PyPI's unrelated `bracon`."""
