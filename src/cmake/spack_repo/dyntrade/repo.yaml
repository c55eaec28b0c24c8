repo:
  namespace: dyntrade
  api: v2.0
