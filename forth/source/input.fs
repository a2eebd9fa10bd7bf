\ Input sources: strings, files and the keyboard.

\ Run xt, which sets up a source and interprets it, then return to this source.
: nest ( i*x xt -- j*x n )
   input /input + begin  cell- dup @ >r  dup input = until drop
   catch  dup if locate then
   input begin  r> over !  cell+ dup input /input + = until drop ;

: no-refill ( -- false )  false ;

: interpret-string ( i*x addr u -- j*x )
   source!  -1 'source-id !  ['] no-refill 'refill !  interpret ;

: evaluate ( i*x addr u -- j*x )  ['] interpret-string nest rethrow ; 2 takes

\ A first line may start with a byte-order mark, and may be a #! line.
: new-line ( addr u -- )
   dup line-limit > if line-too-long throw then
   line# @ 1 = if
      2dup s\" \xEF\xBB\xBF" starts? if 3 /string then
      2dup s" #!" starts? if drop 0 then
   then source! ;

: interpret-lines ( i*x -- j*x )
   state @ >r  begin refill while interpret repeat
   state @ r> 0= and if
      last-xt this-xt @ = if last @ name>string else s" :noname" then
      blame -302 throw
   then ;

\ Each open file has a frame: its fid, its name, and a buffer for the longest
\ line with a CR and an LF.
32 constant file-limit
0 value frames
variable #files

: /buffer ( -- u )     line-limit cell+ ;
: /frame  ( -- u )     /buffer /name + cell+ ;
: frame   ( u -- addr )  /frame * frames + ;

\ Move what is unread to the start of the buffer and read more after it.
: read-more ( -- flag )
   'unread 2@ >r  'buffer @ r@ move
   'buffer @ /buffer r@ /string source-id 6 lib if -37 throw then
   'buffer @ over r> + 'unread 2!  0<> ;

: line-length ( -- u ended? )
   'unread 2@ bounds 2dup line-feed find-char  rot over u> -rot >-< swap ;

: refill-file ( -- flag )
   0 0 'word 2!
   begin line-length 0= while
      read-more while drop
   repeat
      dup 0= if exit then
   then                                             ( u )
   1 line# +!
   'unread 2@  2 pick 1+ over umin  2 pick >r  /string 'unread 2!  r> swap
   dup if  2dup + 1- c@ carriage-return = +  then
   new-line true ;

\ The host watches this, to tell source text, which it decodes, from other files.
variable opening-source

: folder-length ( addr u -- u' )
   begin dup while
      2dup + 1- c@  dup [char] / <> swap [char] \ <> and
   while 1- repeat then nip ;

: 'path ( -- addr )  #files @ frame cell+ ;

\ Open the file whose name is the first u2 bytes of the current file's, then addr u1.
: try-open ( addr u1 u2 -- fid u | 0 )
   2dup + dup >r  /name >= if -305 throw then
   'file-name 2@ drop 'path 2 pick move  'path + swap move  0 'path r@ + c!
   opening-source on  'path s\" rb\z" drop 4 lib  opening-source off
   if drop rdrop 0 else r> then ;

: open-source ( addr u -- fid u' )
   dup 0= if -16 throw then
   #files @ file-limit = if -304 throw then
   over c@ [char] / <>  'file-name 2@ folder-length and
   ?dup if  >r 2dup r> try-open ?dup if 2swap 2drop exit then  then
   2dup 0 try-open ?dup if 2swap 2drop exit then
   blame -38 throw ;

: close-source ( -- )  -1 #files +!  #files @ frame @ 5 lib drop ;

: interpret-file ( i*x fid u -- j*x )
   #files @ 1- frame >r
   r@ cell+ swap 'file-name 2!  dup r@ ! 'source-id !
   r> cell+ /name +  dup 'buffer !  0 'unread 2!
   line# off  ['] refill-file 'refill !  interpret-lines ;

: included ( i*x addr u -- j*x )
   open-source  1 #files +!  ['] interpret-file nest  close-source rethrow ; 2 takes

: include ( i*x "name" -- j*x )  parse-name included ;

0 value keyboard-buffer
variable keyboard-ended

: refill-keyboard ( -- flag )
   0 0 'word 2!
   keyboard-ended @ if false exit then
   keyed-lines @ 1+  keyboard-buffer line-limit key-line  dup keyboard-ended !
   over 0= and if 2drop false exit then
   swap line# !  keyboard-buffer swap new-line true ;

: interpret-keyboard ( i*x -- j*x )
   s" <stdin>" 'file-name 2!  'source-id off
   ['] refill-keyboard 'refill !  interpret-lines ;

: interact ( i*x -- j*x )  ['] interpret-keyboard nest rethrow ;

: save-input ( -- x1 x2 x3 3 )  source drop line# @ >in @ 3 ;

\ Succeeds within the line that was saved.
: restore-input ( x1 ... xn n -- failed? )
   dup 3 <> if 0 ?do drop loop true exit then  drop
   -rot line# @ = swap source drop = and if >in ! false else drop true then ; 1 takes

: forget-sources ( -- )
   begin #files @ while close-source repeat
   input /input erase  -1 'source-id !  ['] no-refill 'refill ! ;
