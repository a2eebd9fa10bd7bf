\ The Locals word set.
t{ : none {: :} ;  : comment {: -- a b :} ;  1 none comment -> 1 }t
t{ : reverse {: a b c -- c b a :} c b a ;  1 2 3 reverse -> 3 2 1 }t
t{ : spare {: a | b c :} a 1+ to b  b 1+ to c  c b a ;  1 spare -> 3 2 1 }t
t{ : shadow {: dup 12 :} dup 12 DUP ;  1 2 shadow -> 1 2 1 }t
t{ : after 12 dup ;  after -> 12 12 }t
t{ : old locals| a b | a b ;  1 2 old -> 2 1 }t
t{ : local parse-name (local) ; immediate  : done 0 0 (local) ; immediate -> }t
t{ : own local a local b done a b ;  1 2 own -> 2 1 }t
t{ : long {: a   \ the first
             b :} a b - ;  5 3 long -> 2 }t
t{ : loops {: n | sum :} n 0 ?do n 0 do sum i j * + n + to sum loop loop sum ;  3 loops 0 loops -> 36 0 }t
t{ : early {: n :} 9 0 do i n = if i n unloop exit then loop n ;  4 early 20 early -> 4 4 20 }t
t{ : leaving {: n :} 9 0 do i n = if leave then n loop n ;  2 leaving -> 2 2 2 }t
t{ : held {: a :} 5 >r a if r> a exit else 6 >r then a 2r> a ;  1 held 0 held -> 5 1 0 5 6 0 }t
t{ : cases {: n :} n case 1 of n exit endof 2 of n n endof endcase n ;  1 cases 2 cases 3 cases -> 1 2 2 2 3 }t
t{ : deep {: n :} n if n 1- recurse n then ;  3 deep -> 1 2 3 }t
t{ : maker {: a :} create a , does> {: x body :} body @ x + ;  5 maker five  2 five -> 7 }t
t{ 1 2 :noname {: a b :} b a ; execute -> 2 1 }t
t{ : thrower {: a b :} a throw ;  : catcher {: x :} 7 8 ['] thrower catch nip nip x ;  3 catcher -> 7 3 }t
t{ : twice {: a :} a 1+ {: b :} b a ;  1 twice -> 2 1 }t
t{ : jump {: a :} a if 1 else 2 then ;  0 jump -1 jump -> 2 1 }t
t{ : many {: a b c d e f g h i j k l m n o p q :} q a i ;  1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 many -> 17 1 9 }t
t{ s" #locals" environment? -> 64 true }t
