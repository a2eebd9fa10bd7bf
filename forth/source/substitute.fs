\ REPLACES, SUBSTITUTE and UNESCAPE, of the String word set.

begin-structure /substitution
   field: sub.next
   field: sub.#name
   field: sub.#text
end-structure   \ The name and then the text follow.

variable substitutions

: sub-name ( sub -- addr u )  dup /substitution +  swap sub.#name @ ;
: sub-text ( sub -- addr u )  dup sub-name +  swap sub.#text @ ;

\ The cell that points to the substitution of that name, or that ends the list.
: sub-link {: name u -- addr :}
   substitutions begin dup @ while
      dup @ sub-name name u same-name? 0= while @
   repeat then ;

: replaces {: text u1 name u2 :}
   u1 u2 + /substitution + allocate if -79 throw then  {: sub :}
   u2 sub sub.#name !  u1 sub sub.#text !
   name sub sub-name move  text sub sub-text move
   name u2 sub-link  dup @ if  dup @  dup sub.next @ 2 pick !  free drop  then  drop
   substitutions @ sub sub.next !  sub substitutions ! ; 4 takes

2variable room   \ what is left of the result's buffer; negative once it has overflowed

: put ( addr u -- )
   room 2@  2 pick /string  2dup room 2!
   0< if drop 2drop else  over - swap move  then ;

\ Split before the first %.
: split% ( addr u -- rest u1 head u2 )
   2dup bounds [char] % find-char 2 pick -  >r over -rot r@ /string rot r> ;

\ Put what a name between two % stands for, and count it if it has a substitution.
: put-name ( addr u -- 0 | 1 )
   dup 0= if  2drop s" %" put 0 exit  then
   2dup sub-link @ ?dup if  nip nip sub-text put 1  else  -1 /string 1+ put 0  then ;

: substitute {: from u buffer size | n -- addr u' n :}
   from buffer size + u<  buffer from u + u< and if buffer 0 -78 exit then
   buffer size room 2!
   from u begin split% put  dup while
      2dup 1 /string split%                         ( addr u rest u1 name u2 )
      2 pick if  put-name n + to n  2swap 2drop 1 /string
      else  2drop 2swap put  then
   repeat 2drop
   room @ 0< if buffer 0 -78 else  buffer size room @ - n  then ; 4 takes

: unescape {: from u buffer -- buffer u' :}
   buffer from u bounds ?do
      i c@ [char] % = if  [char] % over c! 1+  then  i c@ over c! 1+
   loop  buffer tuck - ; 3 takes
