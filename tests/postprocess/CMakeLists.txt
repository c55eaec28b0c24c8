foreach(part results stored sectors gradual report presentation formats sweeps draws cycles reproduction)
  dyntrade_pytest(postprocess.${part} test_${part}.py slow)
endforeach()
