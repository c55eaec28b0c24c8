"""Writes the samples in this folder with programs other than ours: pandas, openpyxl and Python's zipfile."""
import datetime
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd

HERE = Path(__file__).parent
TABLE = pd.DataFrame({"iso": ["USA", "CIV", "NA"], "name": ['The "States"', "Côte d'Ivoire, Rep.", ""],
                      "number": pd.array([840, 384, 516], dtype="int16"), "value": [1.234, 1e-9, None],
                      "share": pd.array([0.1, 0.25, 2], dtype="float32"),
                      "region": pd.Categorical(["America", "Africa", "Africa"])})
for version in (114, 118):
    TABLE.to_stata(HERE / f"stata{version}.dta", version=version, write_index=False,
                   time_stamp=datetime.datetime(2020, 1, 1))

book = openpyxl.Workbook()
book.active.title = "Notes"
book.active.append(["Invented numbers"])
sheet = book.create_sheet("Data")
for row in (["A title"], [], list(TABLE.columns), ["USA", 'The "States"', 840, 1.234, 0.1, "America"],
            ["CIV", "Côte d'Ivoire,\nRep.", 384, 1e-9, 0.25, "Africa"], ["NA", None, 516, None, 2, "Africa"]):
    sheet.append(row)
book.create_sheet("Empty")
book.save(HERE / "book.xlsx")

book = openpyxl.Workbook()
book.remove(book.active)
for year, rate in ((2019, 0.034), (2020, 0.25)):
    sheet = book.create_sheet(f"Rates {year}")
    sheet.append(["importer", "exporter", "Tariff (%)"])
    sheet.append(["USA", "CIV", rate])
    sheet["C2"].number_format = "0.0%" if year == 2019 else "0%"
book.save(HERE / "rates.xlsx")

with zipfile.ZipFile(HERE / "years.zip", "w", zipfile.ZIP_DEFLATED) as archive:
    archive.writestr("Readme.txt", "Invented numbers")
    archive.writestr("country_codes_V202401.csv", "code,name\n842,USA\n")
    for year in (2019, 2020):
        archive.writestr(f"data/FLOWS_HS17_Y{year}_V202401.csv", f"year,value\n{year},1\n")
with zipfile.ZipFile(HERE / "stata.zip", "w", zipfile.ZIP_DEFLATED) as archive:
    archive.write(HERE / "stata118.dta", "table.dta")

with zipfile.ZipFile(HERE / "umlauts.zip", "w") as archive:
    for year in (2019, 2020):
        archive.writestr(f"Außenhandel_{year}.csv", f"year\n{year}\n")

UNITS = ("td", "tc", "tm", "tq", "ty")
for version in (118, 119):
    times = pd.DataFrame({"text": ["STEEL"], **{unit: [datetime.datetime(2028, 12, 31)] for unit in UNITS}})
    times.to_stata(HERE / f"times{version}.dta", version=version, write_index=False, convert_strl=["text"],
                   convert_dates={unit: unit for unit in UNITS}, time_stamp=datetime.datetime(2020, 1, 1))
