\ ENVIRONMENT?, whose answers are words in a list of their own.

wordlist constant environment-wordlist

: environment? ( addr u -- false | i*x true )
   environment-wordlist find-name-in  dup if >xt @ execute true then ; 2 takes

: provided ( "names" -- )  begin >in @ parse-name nip while  >in !  true constant  repeat drop ;

environment-wordlist current !
255          constant /counted-string
/picture     constant /hold
/pad         constant /pad
8            constant address-unit-bits
true         constant floored
255          constant max-char
$7FFFFFFF    constant max-n
-1           constant max-u
-1 $7FFFFFFF 2constant max-d
-1 -1        2constant max-ud
: stack-cells        ( -- u )  stack-size @ 2/ 2/ ;
: return-stack-cells ( -- u )  stack-size @ 2/ 2/ ;
locals-limit constant #locals
order-limit  constant wordlists
provided core core-ext double double-ext exception exception-ext file file-ext
provided locals locals-ext memory-alloc memory-alloc-ext search-order search-order-ext
provided string string-ext tools
provided x:deferred x:defined x:parse-name x:required x:structures x:extension-query
provided x:number-prefixes x:escaped-strings x:synonym x:2value
forth-wordlist current !
