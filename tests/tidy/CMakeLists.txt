dyntrade_pytest(tidy.export test_export.py)
dyntrade_pytest(tidy.measures test_measures.py)
dyntrade_pytest(tidy.brief test_brief.py)
