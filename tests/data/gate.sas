begin_version
3
end_version
begin_metric
0
end_metric
4
begin_variable
power
-1
2
off
on
end_variable
begin_variable
door
-1
2
shut
open
end_variable
begin_variable
relay
0
2
idle
live
end_variable
begin_variable
motor
0
2
idle
live
end_variable
0
begin_state
0
0
0
0
end_state
begin_goal
2
1 1
2 0
end_goal
3
begin_operator
switch on
0
1
0 0 0 1
1
end_operator
begin_operator
press
0
1
1 3 1 1 -1 1
1
end_operator
begin_operator
switch off
1
2 1
1
0 0 -1 0
1
end_operator
3
begin_rule
1
0 1
2 0 1
end_rule
begin_rule
1
2 1
3 0 1
end_rule
begin_rule
1
3 1
2 0 1
end_rule
