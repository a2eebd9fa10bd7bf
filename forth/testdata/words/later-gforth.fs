\ Words of Gforth after 0.7.3, and of its library.
t{ : quoted { a } 2 0 do [: { b } b [: 1+ ;] execute ;] a i + swap execute loop a ;  5 quoted -> 6 7 5 }t
t{ [: 3 ;] execute -> 3 }t
t{ : down dup if [: dup if 1- recurse then ;] execute drop 0 recurse then ;  3 down -> 0 }t
t{ 1 value v  2 +to v  : more { n } n +to v 1 +to n n ;  4 more v -> 5 7 }t
t{ : spare {: | f: x d: y :} x f>d y ;  spare -> 0. 0. }t
t{ : called {: xt: action :} action action ;  1 ' 1+ called -> 3 }t
t{ : plus, { n } ]] n + [[ ;  : plus5 [ 5 plus, ] ;  1 plus5 -> 6 }t
t{ s" abc" s" bc" string-suffix?  s" c" s" bc" string-suffix?  12 cell/ -> true false 3 }t
t{ 0 [begin] dup 3 < [while] dup 1+ [repeat]  0 0 [?do] 9 [loop] -> 0 1 2 3 }t

require string.fs
t{ variable s  s $@len  s" ad" s $!  s" bc" s 1 $ins  s $@ s $+!  'e s c$+!  s $@ s" abcdabcde" str= -> 0 true }t
t{ s 1 6 $del  s $@ s" ade" str=  s 2 9 $del s $@len -> true 2 }t
t{ s" a,bc,,d" s $!  s ', ' nip $iter  s $off s @ -> 1 2 0 1 0 }t

require random.fs
t{ : faces 0 200 0 do 1 6 random lshift or loop ;  faces -> 63 }t
t{ 1 seed ! rnd  1 seed ! rnd =  rnd rnd = -> true false }t

require mini-oof.fs
t{ object class  cell var side  method area  end-class square  square class end-class cube -> }t
t{ :noname side @ dup * ; square defines area  :noname [ square :: area ] 6 * ; cube defines area -> }t
t{ square new 3 over side ! area  cube new 2 over side ! area -> 9 24 }t

\ A program's own word wins, even from under FORTH in the search order.
t{ vocabulary own  also own definitions  : scan 1 ;  : dup 2 ;  also forth definitions  scan dup  previous previous -> 1 1 }t
t{ : table 5 ;  : next table 1+ ;  next -> 6 }t
t{ 36 base !  0x1  decimal -> 1189 }t
t{ s" aé漢" x-width  -8 1 arshift  -1 2 u/ -> 4 -4 $7FFFFFFF }t
