small(0). small(s(0)).
