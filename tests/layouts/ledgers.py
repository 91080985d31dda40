"""Statements of accounts, and lists of orders."""

import numpy as np

from layouts.kit import BY_DAY, DAYS, X, commas, layout, lines, rows

PAYEES = ["Corner shop", "Total Energies", "Rail fares 0423", "Cafe 21", "Rent", "Book shop", "Gym"]
# The day of each payment. Some days have several, and some none.
OFFSETS = [0, 0, 1, 3, 3, 3, 4, 7, 8, 8, 11, 14, 15, 15, 17, 18, 21, 22, 22, 25, 28, 29]
PAID = [DAYS[offset] for offset in OFFSETS]
TOTALS = np.bincount(OFFSETS, X[: len(OFFSETS)]).tolist()
SPENT = [-total for total in TOTALS]
BALANCES = np.round(5000 - np.cumsum(X[: len(OFFSETS)]), 2).tolist()
LAST_BALANCES = [BALANCES[np.searchsorted(OFFSETS, day, "right") - 1] for day in range(30)]


def payments(pattern, x=X):
    """With the payee as `y`, and the balance in the place of BALANCE."""
    body = rows(pattern, PAID, x, PAYEES * 4)
    return [line.replace("BALANCE", str(b)) for line, b in zip(body, BALANCES, strict=True)]


@layout("Amount", BY_DAY, 2, values=SPENT, repeats="sum")
def checking_account_with_a_trailing_comma():
    return lines(
        "Details,Posting Date,Description,Amount,Type,Balance,Check or Slip #",
        payments('DEBIT,{t:%m/%d/%Y},"{y}",-{x},ACH_DEBIT,BALANCE,,')[::-1],
    )


@layout("Balance", BY_DAY, 2, values=LAST_BALANCES, repeats="sum")
def a_balance_is_carried_and_not_summed():
    return lines(
        "Transaction Date,Type,Sort Code,Account Number,Payee,Debit Amount,Credit Amount,Balance",
        payments("{t:%d/%m/%Y},DEB,'30-00-00,12345678,{y},{x},,BALANCE")[::-1],
    )


@layout("Amount", BY_DAY, 2, values=SPENT, repeats="sum")
def a_summary_above_the_statement():
    return lines(
        "Description,,Summary Amt.",
        'Beginning balance as of 01/01/2024,,"5,000.00"',
        'Total debits,,"-2,200.00"',
        'Ending balance as of 01/30/2024,,"2,800.00"',
        "",
        "Date,Description,Amount,Running Bal.",
        '01/01/2024,Beginning balance as of 01/01/2024,,"5,000.00"',
        payments('{t:%m/%d/%Y},"{y}","-{x}","BALANCE"'),
    )


@layout("column 2", BY_DAY, values=SPENT, repeats="sum")
def a_statement_without_a_header():
    return lines(payments('"{t:%m/%d/%Y}","-{x}","*","","{y}"')[::-1])


@layout("Betrag (EUR)", BY_DAY, values=SPENT, repeats="sum")
def a_german_statement():
    return lines(
        '"Kontonummer:";"DE00123456780000000000 / Girokonto";',
        "",
        '"Von:";"01.01.2024";',
        '"Bis:";"30.01.2024";',
        '"Kontostand vom 30.01.2024:";"2.800,00 EUR";',
        "",
        '"Buchungstag";"Wertstellung";"Auftraggeber / Begünstigter";"BLZ";"Betrag (EUR)";',
        payments('"{t:%d.%m.%Y}";"{t:%d.%m.%Y}";"{y}";"1{i:02}70024";"-{x}";', commas(X))[::-1],
    ).encode("cp1252")


@layout("Bedrag (EUR)", BY_DAY, values=SPENT, repeats="sum")
def the_sign_in_a_column_of_its_own():
    return lines(
        '"Datum";"Naam / Omschrijving";"Af Bij";"Bedrag (EUR)"',
        payments('"{t:%Y%m%d}";"{y}";"Af";"{x}"', commas(X)),
        '"20240130";"Refund";"Bij";"10,5"',
        '"20240130";"Fee";"Af";"10,5"',
    )


@layout("Amount", BY_DAY, values=SPENT, repeats="sum")
def debits_and_credits_by_their_letters():
    return lines(
        "Date,Narration,Amount",
        payments("{t:%d %b %Y},{y},{x} Dr"),
        "30 Jan 2024,Refund,10.50 Cr",
        "30 Jan 2024,Fee,10.50 Dr",
    )


@layout("Paid out", BY_DAY, values=TOTALS, undated="ditto", repeats="sum")
def the_date_only_at_a_days_first_row():
    body = payments("{t:%d %b %y},{y},£{x}")
    is_first = np.diff(OFFSETS, prepend=-1) > 0
    return lines(
        "Date,Details,Paid out",
        [line if first else line[9:] for line, first in zip(body, is_first, strict=True)],
    )


@layout("Total", BY_DAY, values=TOTALS, given={"repeats": "sum"})
def orders_with_times_of_day():
    return lines(
        "Order,Created at,Customer,Total",
        payments("#10{i:02},{t:%F} 1{i}:00 +0100,{y},{x}".replace("1{i}:00", "14:{i:02}:07")),
    )


@layout("Amount", BY_DAY, values=TOTALS, repeats="sum")
def invoices_with_their_numbers():
    return lines(
        "Invoice No,Date,Customer ID,Customer,Amount",
        payments("5363{i:02},{t:%F},178{i:02},{y},{x}"),
    )


def _one_a_day(pattern, offsets):
    return rows(pattern, DAYS[offsets], X, PAYEES * 5)


def _with_zeros(offsets):
    return np.bincount(offsets, X[: len(offsets)]).tolist()


SINGLE_OFFSETS = sorted(set(OFFSETS))
WEEKDAY_OFFSETS = [i for i, day in enumerate(DAYS) if day.weekday() < 5 and i not in (9, 17)]


@layout("Amount", BY_DAY, values=_with_zeros(SINGLE_OFFSETS))
def amounts_whose_dates_never_repeat():
    return lines("Date,Description,Amount", _one_a_day("{t:%F},{y},{x}", SINGLE_OFFSETS))


@layout("Amount", BY_DAY, values=_with_zeros(SINGLE_OFFSETS))
def amounts_with_one_timestamp_a_day():
    body = _one_a_day("{t:%F} 14:{i:02}:07,{y},{x}", SINGLE_OFFSETS)
    return lines("Timestamp,Description,Amount", body)


@layout("Amount (GBP)", BY_DAY, values=_with_zeros(WEEKDAY_OFFSETS))
def amounts_on_most_weekdays():
    return lines("Date,Description,Amount (GBP)", _one_a_day("{t:%F},{y},{x}", WEEKDAY_OFFSETS))


@layout("Amount", BY_DAY, values=TOTALS, repeats="sum")
def a_last_column_of_memos_with_bare_commas():
    body = payments("{t:%F},{x},Card,{y}")
    body[3] += ", London, UK"
    return lines("Date,Amount,Type,Memo", body)
