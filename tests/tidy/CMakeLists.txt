dyntrade_pytest(tidy.export test_export.py)
