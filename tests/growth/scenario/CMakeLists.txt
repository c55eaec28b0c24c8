dyntrade_test_program(answers nlohmann_json::nlohmann_json)
dyntrade_test(answers floor FILTER "[floor]")
dyntrade_test(answers shocks FILTER "[shocks]")
dyntrade_test(answers messages FILTER "[messages]")
