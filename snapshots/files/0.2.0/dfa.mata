@NFA-explicit
%Alphabet-enum a b c word
%Initial q0
%Final q1 q3 q4
q0 a q1
q0 b q2
q0 c q2
q0 word q3
q1 a q1
q1 b q4
q1 c q2
q2 a q1
q2 b q2
q2 c q2
q4 a q1
q4 b q2
q4 c q2
