"""The benchmark of the manual: its experiments, their results, and the tables and plots that are made of them."""
