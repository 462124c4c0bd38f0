#!/usr/bin/python3
"""Prints judged.tsv: made-up numbers, each with the verdict of python-stdnum or, for dates, of Python itself."""
import datetime
import random
import string

from stdnum import ean, iban, isbn, luhn
from stdnum.dk import cvr
from stdnum.nl import bsn
from stdnum.no import orgnr

random.seed(3600)


def some(count, alphabet=string.digits):
    return "".join(random.choices(alphabet, k=count))


def row(check, text, right):
    print(check, text, "right" if right else "wrong", sep="\t")


def judge(check, is_valid, lengths):
    """For each length, a right number and the same with one digit changed."""
    for length in lengths:
        while not is_valid(number := some(length)):
            pass
        at = random.randrange(length)
        for text in number, number[:at] + some(1) + number[at + 1:]:
            row(check, text, is_valid(text))


def is_date(text):
    try:
        return bool(datetime.date(int(text[:-4]), int(text[-4:-2]), int(text[-2:])))
    except ValueError:
        return False


judge("luhn", luhn.is_valid, [*range(1, 22), 40, 79, 80])
judge("gtin", ean.is_valid, [8, 12, 13, 14] * 5)
judge("cvr", lambda text: cvr.checksum(text) == 0, [8] * 10)
judge("bsn", bsn.is_valid, [9] * 10)
judge("orgnr", orgnr.is_valid, [9] * 10)
judge("isbn10", isbn.is_valid, [10] * 10)

for country, letters, digits in [("DK", 0, 14), ("DE", 0, 18), ("GB", 4, 14), ("NO", 0, 11), ("MT", 4, 23), ("LC", 4, 24)] * 2:
    account = some(letters, string.ascii_uppercase) + some(digits)
    number = country + iban.calc_check_digits(country + "00" + account) + account
    for text in number, iban.format(number).lower(), number[:-2] + number[-1] + number[-2], country + some(2) + account:
        row("iban", text, iban.is_valid(text, check_country=False))
for text in "DK", "DK01", "0001", "1234567890123456", "DKAA00400440116243", "DK50/0400440116243":
    row("iban", text, iban.is_valid(text, check_country=False))

days = [f"{year}0229" for year in (1900, 1976, 2000, 2023, 2024, 2100)]
days += [f"2026{month:02}{day:02}" for month in range(14) for day in (28, 30, 31)]
for text in days + ["20260100", "20260132", "20240230", "00000101", "00010101", "99991231", "100000101"]:
    row("date", text, is_date(text))
