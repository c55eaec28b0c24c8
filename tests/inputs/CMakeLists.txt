dyntrade_pytest(inputs.tariff_fit test_tariff_fit.py)
dyntrade_pytest(inputs.policy test_policy.py slow)
dyntrade_pytest(inputs.observations test_tariffs2022.py slow)
