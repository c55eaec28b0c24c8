foreach(part results stored sectors gradual report briefing presentation formats sweeps draws cycles reproduction)
  dyntrade_pytest(postprocess.${part} test_${part}.py slow)
endforeach()
