begin_version
3
end_version
begin_metric
1
end_metric
2
begin_variable
dial
-1
3
Atom at(low)
Atom at(middle)
Atom at(high)
end_variable
begin_variable
lamp
-1
2
Atom dark()
Atom lit()
end_variable
1
begin_mutex_group
2
0 0
0 1
end_mutex_group
begin_state
0
0
end_state
begin_goal
1
1 1
end_goal
2
begin_operator
turn dial
0
3
1 0 0 0 -1 1
1 0 1 0 -1 2
1 0 2 0 -1 0
2
end_operator
begin_operator
light lamp
1
0 2
1
0 1 0 1
5
end_operator
0
