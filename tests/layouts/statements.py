"""Statements and orders as banks, brokers and shops export them."""

from layouts.kit import BY_DAY, X, commas, layout, lines, workbook
from layouts.ledgers import BALANCES, LAST_BALANCES, PAID, PAYEES, SPENT, TOTALS, payments


@layout("Kwota", BY_DAY, 2, values=SPENT, repeats="sum")
def a_hash_before_each_name():
    body = payments('{t:%F};"{y}";"Konto 1111";-{x} PLN;BALANCE PLN;')
    return lines(
        "Bank S.A.;",
        "#Za okres:;",
        "01.01.2024;30.01.2024;",
        "",
        "#Waluta;#Wpływy;#Wydatki;",
        "PLN;25 751,57;-26 226,66;",
        "",
        "#Data operacji;#Opis operacji;#Rachunek;#Kwota;#Saldo po operacji;",
        [line.replace(".", ",") for line in body[::-1]],
        "",
        ";;;#Saldo końcowe;2 800,00 PLN;",
    )


@layout("Débit euros", BY_DAY, 2, values=TOTALS, repeats="sum")
def descriptions_of_several_lines():
    return lines(
        "",
        "Téléchargement du 31/01/2024;",
        "",
        "Compte no 12345678901;",
        "Solde au 30/01/2024 2 273,63 €",
        "",
        "Date;Libellé;Débit euros;Crédit euros;",
        '30/01/2024;"VIREMENT\nSalaire\n\n";;1 200,00;',
        payments('{t:%d/%m/%Y};"PAIEMENT      \n{y} {t:%d/%m}  \n\n\n";{x};;', commas(X))[::-1],
    ).encode("cp1252")


@layout("Amount (total)", BY_DAY, values=SPENT, given={"absent": "zero"})
def balances_on_undated_rows_at_either_end():
    return lines(
        "Statement - (@someone) ,,,,,,",
        "Activity,,,,,,",
        ",ID,Datetime,Note,Amount (total),Beginning Balance,Ending Balance",
        ",,,,,$7.94,",
        payments(",43037871870856073{i:02},{t:%F}T14:{i:02}:52,{y},- ${x},,"),
        ",,,,,,$12.00",
    )


@layout("金额(元)", BY_DAY, values=SPENT)
def income_and_spending_told_in_chinese():
    return lines(
        "账单明细,,,,",
        "共24笔记录,,,,",
        "----------明细列表----------,,,,",
        "交易时间,交易对方,收/支,金额(元),交易单号",
        "2024-01-30 16:00:00,Refund,收入,¥10.50,4200000098\t",
        "2024-01-30 15:00:00,Fee,支出,¥10.50,4200000099\t",
        payments("{t:%F} 14:{i:02}:07,{y},支出,¥{x},42000000{i:02}\t")[::-1],
    )


@layout("Amount", BY_DAY, 3, values=SPENT, repeats="sum")
def trades_with_a_date_as_of_another():
    body = payments('"{t:%m/%d/%Y}","Buy","{y}","3","$33.10","-${x}",')[::-1]
    body[2] = body[2].replace('2024"', '2024 as of 01/19/2024"')
    return lines(
        '"Transactions  for account XXXX-1234 as of 02/01/2024 10:00:00 ET"',
        '"Date","Action","Description","Quantity","Price","Amount",',
        body,
        'Transactions Total,"","","","","-$2,200.00",',
    )


@layout("Withdrawal Amt.", BY_DAY, 3, values=TOTALS, repeats="sum")
def a_statement_between_rows_of_stars():
    stars = "********,********,********,********,********,********,********"
    return lines(
        "A BANK Ltd.,,,,,,",
        "Statement From : 01/01/24 To : 30/01/24,,,,,,",
        stars,
        "Date,Narration,Chq./Ref.No.,Value Dt,Withdrawal Amt.,Deposit Amt.,Closing Balance",
        stars,
        '01/01/24,Salary,0000610012345600,01/01/24,,"85,000.00","1,35,000.00"',
        payments("{t:%d/%m/%y},{y},00006100123456{i:02},{t:%d/%m/%y},{x},,BALANCE"),
        "",
        stars,
        "STATEMENT SUMMARY :-,,,,,,",
        "Opening Balance,,,,Debits,Credits,Closing Bal",
        "5000,,,,2200.5,85000,2800",
    )


@layout("Mutatie", BY_DAY, 2, values=SPENT)
def amounts_without_names_after_their_currencies():
    return lines(
        "Datum,Tijd,Valutadatum,Omschrijving,FX,Mutatie,,Saldo,,Order Id",
        [
            line.replace(".", ",")
            for line in payments(
                '{t:%d-%m-%Y},14:{i:02},{t:%d-%m-%Y},{y},,EUR,"-{x}",EUR,"BALANCE",'
            )[::-1]
        ],
    )


@layout("Umsatz in EUR", BY_DAY, values=SPENT, undated="skip", repeats="sum")
def a_pending_row_above_the_booked_ones():
    return lines(
        ";",
        '"Umsätze Girokonto";"Zeitraum: 30 Tage";',
        '"Neuer Kontostand";"1.000,00 EUR";',
        "",
        '"Buchungstag";"Wertstellung (Valuta)";"Buchungstext";"Umsatz in EUR";',
        '"offen";"--";"Kiosk";"-98,50";',
        payments('"{t:%d.%m.%Y}";"{t:%d.%m.%Y}";"{y}";"-{x}";', commas(X))[::-1],
        "",
        '"Alter Kontostand";"3.200,00 EUR";',
    ).encode("cp1252")


@layout("total", BY_DAY, 2, values=TOTALS, given={"absent": "zero"})
def orders_with_the_name_of_a_zone_under_definitions():
    return lines(
        '"Includes all sales, refunds, and fees"',
        '"All amounts in USD, unless specified"',
        '"date/time","settlement id","type","order id","description","quantity","total"',
        payments(
            '"{t:%b} {t.day}, 2024 3:{i:02}:00 AM PST","26200000001","Order",'
            '"114-00000{i:02}-1234567","{y}","1","{x}"'
        ),
    )


@layout("Total", BY_DAY, 2, values=TOTALS, given={"repeats": "sum"})
def orders_whose_items_have_rows_of_their_own():
    body = payments(
        "#10{i:02},paid,{t:%F} 15:{i:02}:00 -0400,{x},{t:%F} 14:{i:02}:00 -0400,2,"
        "{y}\n#10{i:02},,,,{t:%F} 14:{i:02}:00 -0400,1,Bag"
    )
    return lines(
        "Name,Financial Status,Paid at,Total,Created at,Lineitem quantity,Lineitem name", body[::-1]
    )


@layout("Distance", BY_DAY, 2, values=TOTALS, given={"absent": "zero"})
def workouts_with_a_narrow_space_before_the_meridiem():
    return lines(
        "Activity ID,Activity Date,Activity Name,Elapsed Time,Distance,Filename",
        payments(
            '90000001{i:02},"{t:%b} {t.day}, 2024, 6:{i:02}:00\u202fAM",{y},21{i:02},'
            "{x},activities/{i}.gpx"
        ),
    )


@layout("Proceeds", BY_DAY, 3, values=SPENT, given={"absent": "zero"})
def sections_named_in_each_row():
    return lines(
        "Statement,Header,Field Name,Field Value",
        'Statement,Data,Period,"January 1, 2024 - January 30, 2024"',
        "Net Value,Header,Class,Prior,Current",
        "Net Value,Data,Cash,5000,2800",
        "Trades,Header,DataDiscriminator,Currency,Symbol,Date/Time,Quantity,T. Price,Proceeds,Code",
        payments('Trades,Data,Order,USD,{y},"{t:%F}, 10:{i:02}:23",1,{x},-{x},O'),
        "Trades,SubTotal,,USD,Gym,,22,,-2200.5,",
        "Trades,Total,,USD,,,,,-2200.5,",
        "Dividends,Header,Currency,Date,Description,Amount",
        "Dividends,Data,USD,2024-01-12,Cash,2.4",
        "Dividends,Data,Total,,,2.4",
    )


@layout("Amount", BY_DAY, 3, values=SPENT)
def payments_with_a_start_and_an_end():
    return lines(
        "Type,Product,Started Date,Completed Date,Description,Amount,Fee,Currency,State,Balance",
        payments(
            "CARD_PAYMENT,Current,{t:%F} 10:{i:02}:00,{t:%F} 12:{i:02}:00,{y},-{x},"
            "0.00,EUR,COMPLETED,BALANCE"
        ),
    )


@layout("Paid out", BY_DAY, 3, values=TOTALS, repeats="sum")
def pounds_in_a_legacy_code_page():
    return lines(
        '"Account Name:","Current ****12345"',
        '"Account Balance:","£3720.00"',
        "",
        '"Date","Transaction type","Description","Paid out","Paid in","Balance"',
        '"01 Jan 2024","Credit","Salary","","£120.00","£5000.00"',
        payments('"{t:%d %b %Y}","Visa","{y}","£{x}","","£BALANCE"'),
    ).encode("cp1252")


@layout("Betrag", BY_DAY, values=SPENT, repeats="sum")
def numbers_of_accounts_and_references_beside_amounts():
    return lines(
        "Auftragskonto;Buchungstag;Valutadatum;Verwendungszweck;Mandatsreferenz;"
        "Kontonummer;Betrag;Waehrung",
        payments(
            "1234567890;{t:%d.%m.%y};{t:%d.%m.%y};{y};7700{i:02}1234;5{i:02}0012345;-{x};EUR",
            commas(X),
        )[::-1],
    )


@layout("Betrag (€)", BY_DAY, values=TOTALS, repeats="sum")
def a_direction_in_words_beside_signed_amounts():
    return lines(
        '"Girokonto";"DE00120300000000000001"',
        '""',
        '"Kontostand vom 30.01.2024:";"2.800,00\xa0€"',
        '""',
        '"Buchungsdatum";"Wertstellung";"Status";"Empfänger*in";"Umsatztyp";"Betrag (€)"',
        payments('"{t:%d.%m.%y}";"{t:%d.%m.%y}";"Gebucht";"{y}";"Eingang";"{x}\xa0€"', commas(X))[
            ::-1
        ],
    )


@layout("Belopp", BY_DAY, 2, values=SPENT, undated="skip", repeats="sum")
def a_reserved_amount_among_swedish_payments():
    body = [
        line.replace(".", ",")
        for line in payments("{t:%Y/%m/%d};-{x};1234 56 78901;;{y};BALANCE;SEK;")[::-1]
    ]
    return lines(
        "Bokföringsdag;Belopp;Avsändare;Mottagare;Rubrik;Saldo;Valuta;",
        "Reserverat;-99,00;1234 56 78901;;Kiosk;;SEK;",
        body,
    )


@layout("Valor", BY_DAY, 2, values=SPENT, repeats="sum")
def a_range_of_dates_among_the_facts_of_a_statement():
    body = [
        line.replace(".", ",") for line in payments("{t:%d/%m/%Y};Compra;{y};-{x};BALANCE")[::-1]
    ]
    return lines(
        " Extrato ",
        "Conta ;279552505",
        "Período ;01/01/2024 a 30/01/2024",
        "Saldo ;453,94",
        "",
        "Data Lançamento;Histórico;Descrição;Valor;Saldo",
        body,
    )


@layout("Amount ($)", BY_DAY, 3, values=SPENT, repeats="sum")
def trades_above_a_page_of_small_print():
    return lines(
        "",
        "",
        "Run Date,Action,Symbol,Quantity,Price ($),Commission ($),Amount ($),Settlement Date",
        payments(" {t:%m/%d/%Y}, BOUGHT {y}, ABC,1,{x},,-{x},{t:%m/%d/%Y}")[::-1],
        "",
        "",
        '"The data here are for your use only, and are"',
        '"not advice. Call 800-555-0100, box 02917."',
        "",
        "Date downloaded 02/01/2024 9:15 am",
    )


@layout("Zůstatek", BY_DAY, 2, values=LAST_BALANCES, repeats="sum")
def a_balance_under_an_unknown_name():
    return lines(
        "Číslo účtu;Datum;Částka;Měna;Zůstatek;Popis",
        [
            line.replace(".", ",").replace("/", ".")
            for line in payments("123456789;{t:%d/%m/%Y};-{x};CZK;BALANCE;{y}")[::-1]
        ],
    )


@layout("Ποσό", BY_DAY, values=SPENT, repeats="sum")
def numbered_rows_and_sides_in_greek():
    body = [
        f"{i + 1};{line}"
        for i, line in enumerate(
            [
                *payments('{t:%d/%m/%Y};="{y}";{x};Χ;', commas(X)),
                '30/01/2024;="Refund";10,5;Π;',
                '30/01/2024;="Fee";10,5;Χ;',
            ]
        )
    ]
    return lines("Α/Α;Ημερομηνία;Αιτιολογία;Ποσό;Πρόσημο ποσού;", body)


@layout("お引出し", BY_DAY, 3, values=TOTALS, repeats="sum")
def a_japanese_passbook_with_a_last_balance():
    return lines(
        "年月日,お引出し,お預入れ,内容,残高,メモ",
        payments('{t.year}/{t.month}/{t.day},{x},,"{y}",BALANCE,""')[::-1],
        '2024/1/1,,990,"振込",5000,""',
        ",,,,4010,",
    ).encode("cp932")


@layout("Gross", BY_DAY, 3, values=SPENT)
def a_date_a_time_and_a_zone_beside_a_balance():
    return lines(
        '"Date","Time","TimeZone","Name","Currency","Gross","Fee","Transaction ID","Balance"',
        payments(
            '"{t:%d/%m/%Y}","14:{i:02}:07","GMT","{y}","GBP","-{x}","0.00","1AB23456CD{i:02}","BALANCE"'
        ),
    )


@layout("Debit", BY_DAY, 2, values=TOTALS, repeats="sum")
def the_last_digits_of_a_card_beside_its_debits():
    return lines(
        "Transaction Date,Posted Date,Card No.,Description,Category,Debit,Credit",
        "2024-01-30,2024-01-31,4321,Payment,Credit,,500.00",
        payments("{t:%F},{t:%F},4321,{y},Other,{x},")[::-1],
    )


@layout("column 7", BY_DAY, 3, values=SPENT, repeats="sum")
def tabs_and_compact_dates_without_a_header():
    body = payments("123456789\tEUR\t{t:%Y%m%d}\t5000\tBALANCE\t{t:%Y%m%d}\t-{x}\t{y}")
    return lines([line.replace(".", ",") for line in body])


@layout("Amount", BY_DAY, 2, values=SPENT, repeats="sum")
def a_ledger_under_headings_of_accounts():
    return lines(
        "Company Ltd,,,,,",
        "General Ledger,,,,,",
        '"January 1-30, 2024",,,,,',
        "",
        ",Date,Num,Name,Amount,Balance",
        "Checking,,,,,",
        ",Beginning Balance,,,,5000.00",
        payments(",{t:%m/%d/%Y},,{y},-{x},BALANCE"),
        "Total for Checking,,,,-$2200.50,",
        "",
        '"Thursday, Feb 01, 2024 09:15:00 AM GMT-8 - Accrual Basis",,,,,',
    )


@layout("Importe", BY_DAY, 2, values=SPENT, repeats="sum")
def a_workbook_of_payments_from_its_third_column():
    body = [
        [None, None, t.strftime("%d/%m/%Y"), name, -x, balance]
        for t, name, x, balance in zip(PAID, PAYEES * 4, X, BALANCES, strict=False)
    ]
    return workbook(
        {
            "Movimientos": [
                [],
                [None, None, "Cuenta", "ES00 1234"],
                [None, None, "Saldo", 2812.2],
                [],
                [None, None, "Fecha", "Concepto", "Importe", "Disponible"],
                *body[::-1],
            ]
        }
    )
