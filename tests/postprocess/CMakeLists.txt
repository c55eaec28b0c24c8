foreach(part results stored sectors report presentation formats sweeps draws cycles reproduction)
  dyntrade_pytest(postprocess.${part} test_${part}.py slow)
endforeach()
