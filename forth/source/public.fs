\ The words that a program sees, besides those that their own files name. All the
\ others move to the word list INTERNALS, so that they cannot be mistaken for a
\ program's own.

\ Core
public ! # #> #s ' ( * */ */mod + +! +loop , - . ." / /mod 0< 0= 1+ 1- 2! 2* 2/ 2@ 2drop 2dup
public 2over 2swap : ; < <# = > >body >in >number >r ?dup @ abort abort" abs accept align aligned
public allot and base begin bl c! c, c@ cell+ cells char char+ chars constant count cr create
public decimal depth do does> drop dup else emit environment? evaluate execute exit fill find
public fm/mod here hold i if immediate invert j key leave literal loop lshift m* max min mod move
public negate or over postpone quit r> r@ recurse repeat rot rshift s" s>d sign sm/rem source space
public spaces state swap then type u. u< um* um/mod unloop until variable while word xor
public [ ['] [char] ]
\ Core extensions
public .( .r 0<> 0> 2>r 2r> 2r@ :noname <> ?do action-of again buffer: c" case compile, defer
public defer! defer@ endcase endof erase false hex holds is marker nip of pad parse parse-name
public pick refill restore-input roll s\" save-input source-id to true tuck u.r u> unused value
public within [compile] \
\ Double-number
public 2constant 2literal 2variable d+ d- d. d.r d0< d0= d2* d2/ d< d= d>s dabs dmax dmin dnegate
public m*/ m+ 2rot 2value du<
\ Exception and Facility
public catch throw  +field begin-structure cfield: end-structure field:
\ File-access
public bin close-file create-file delete-file file-position file-size include-file included
public open-file r/o r/w read-file read-line reposition-file resize-file w/o write-file write-line
public file-status flush-file include rename-file require required
\ Locals and Memory-allocation
public (local) locals| {:  allocate free resize
\ Programming-tools
public .s ? dump see words ahead bye cs-pick cs-roll forget n>r name>compile name>interpret
public name>string nr> synonym traverse-wordlist [defined] [else] [if] [then] [undefined]
\ Search-order
public definitions forth-wordlist get-current get-order search-wordlist set-current set-order
public wordlist also forth only order previous
\ String
public -trailing /string blank cmove cmove> compare search sliteral replaces substitute unescape
\ Beetle's other instructions
public -rot >-< cell- u/mod s/rem 1lshift 1rshift @execute sp@ sp! rp@ rp! halt lib os link run step
\ Not in the standard
public cell -cell bounds place on off <= >= rdrop noop inline { vocabulary find-name internals

: hide ( nt -- true )
   dup >flags c@ public-flag and if drop else  internals-wordlist swap >wordlist !  then  true ;

also internals  ' hide forth-wordlist traverse-wordlist

here dp-floor !
