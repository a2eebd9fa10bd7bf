\ Typed locals, and locals inside control structures. Gforth 0.7.3 passes these too.
t{ : typed { w: a w: b -- n } a b * a b - ;  6 2 typed -> 12 4 }t
t{ : mixed { a d: b c: c } c b a  5. to b b ;  1 2 3 $104 mixed -> 4 2 3 1 5. }t
t{ : real { f: x a f: y } x y f- f>d a  y to x x f>d ;  7 5e 2e real -> 3. 7 2. }t
t{ : places { w^ a d^ b c^ c f^ x } 1 a +! a @ b 2@ c c@ x f@ f>d ;  1 2 3 4 5e places -> 2 2 3 4 5. }t
t{ : looped 3 0 do i { k } k i + loop ;  looped -> 0 2 4 }t
t{ : nested { n } 2 0 do i { a } 2 0 do i 0 { d: b } a b drop j i n loop a loop n ; -> }t
t{ 9 nested -> 0 0 0 0 9 0 1 0 1 9 0  1 0 1 0 9 1 1 1 1 9 1  9 }t
t{ : one-arm dup 0> if { a } a else drop then 7 ;  5 one-arm 0 one-arm -> 5 7 7 }t
t{ : two-arms { n } n if 1 { a } a else 2 3 { a b } b a then n ;  1 two-arms 0 two-arms -> 1 1 3 2 0 }t
t{ : survivor if 1 { a } else exit then a ;  true survivor false survivor -> 1 }t
t{ : hidden 1 { a } if 2 { a } a then a ;  true hidden false hidden -> 2 1 1 }t
t{ : whiles begin { n } n while n n 1- repeat n ;  2 whiles -> 2 1 0 }t
t{ : untils begin { n } n 1- n 1 = until n ;  3 untils -> 0 1 }t
t{ : leaves { n } 9 0 do i { a } a n = if a { b } b leave then a loop n ;  1 leaves -> 0 1 1 }t
t{ : exits { n } 9 0 do i i { a b } a n = if b unloop exit then loop n ;  3 exits 20 exits -> 3 20 }t
t{ : steps 9 0 ?do i 1+ { step } i step +loop ;  steps -> 0 1 3 7 }t
t{ : cases case 1 of { a } a a endof 2 of { a b } a endof endcase 0 ;  5 1 cases 6 7 2 cases 3 cases -> 5 5 0 6 0 0 }t
t{ : under >r { a } r@ a r> ;  1 2 under -> 2 1 2 }t
t{ : scoped 1 { a } scope 2 { a } a endscope a ;  scoped -> 2 1 }t
t{ : texts { a } a if 2 { b } s" xy" nip b then a ;  1 texts -> 2 2 1 }t
t{ : commented { a ( first ) b } b a ;  1 2 commented -> 2 1 }t
t{ : uneven dup if 5 >r else then dup if r> drop then { a } a ;  0 uneven 1 uneven -> 0 1 }t
