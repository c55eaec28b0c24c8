dyntrade_test_program(rss2017)
dyntrade_test(rss2017 reproduce FILTER [reproduce])
dyntrade_test(rss2017 observations FILTER [observations])
