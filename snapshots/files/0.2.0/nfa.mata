@NFA-explicit
%Alphabet-enum a b c word eps
%Epsilon eps
%Alias q1 "q 1"
%Alias q2 "r|é"
%States-enum p q1 q2 s
%Initial p s
%Final q2
p a p
p a q1
p b p
p c p
q1 b q2
q1 eps q2
s word q2
