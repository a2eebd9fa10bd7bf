\ An optimising compiler for a small Pascal with 16-bit integers. It parses to a tree, checks types, simplifies the
\ tree, lowers it to three-address code, optimises that, allocates registers, and assembles code for a register machine.
\ The style is modern: locals, structures and values. A round compiles and runs each sample, with a different value of
\ the constant "seed" and a different number of registers.
\ main returns a checksum of the code and of what it wrote. self-test throws if a known answer is wrong.

\ Tools

: enum ( n "name" -- n+1 )  dup constant 1+ ;
: array ( n "name" -- )  create cells allot  does> ( i -- addr )  swap cells + ;
: clear-cells ( addr bytes -- )  over + swap ?do  0 i !  1 cells +loop ;
: mix ( sum x -- sum' )  swap 31 * +  $FFFFFF and ;

1 enum bad-character  enum bad-syntax  enum undeclared  enum redeclared  enum wrong-class  enum type-clash
  enum bad-arguments  enum not-a-variable  enum too-big  enum out-of-range  enum zero-divisor  drop
: ensure ( flag error -- )  swap if drop else throw then ;

\ Everything that one compilation builds lies in an arena.
24000 cells constant /arena
create arena  /arena allot
arena value arena-top
: new { size -- addr }
   arena-top  dup size + to arena-top
   arena-top arena - /arena < too-big ensure  dup size clear-cells ;

\ Operators, which the tree, the intermediate code and the machine all share

: wrap ( n -- n' )  $FFFF and $8000 xor $8000 - ;
: truth ( flag -- 0|1 )  1 and ;
: quotient { a b -- n }  b zero-divisor ensure  a abs b abs /  a b xor 0< if negate then ;
: remainder { a b -- n }  a  a b quotient b * - ;

0 enum op-add  enum op-sub  enum op-mul  enum op-div  enum op-mod  enum op-shl  enum op-and  enum op-or  enum op-xor
  enum op-eq  enum op-ne  enum op-lt  enum op-ge  enum op-gt  enum op-le  drop

: relation? ( op -- flag )  op-xor > ;
: logical? ( op -- flag )  op-and op-eq within ;
: dividing? ( op -- flag )  op-div op-shl within ;
: opposite ( relation -- relation' )  op-eq - 1 xor op-eq + ;
: holds? ( a b relation -- flag )
   case  op-eq of = endof  op-ne of <> endof  op-lt of < endof  op-ge of < 0= endof  op-gt of > endof
      op-le of > 0= endof
   endcase ;
: apply { a b op -- n }
   op relation? if  a b op holds? truth exit  then
   a b op case
      op-add of + endof  op-sub of - endof  op-mul of * endof  op-div of quotient endof  op-mod of remainder endof
      op-shl of lshift endof  op-and of and endof  op-or of or endof  op-xor of xor endof
   endcase wrap ;
: foldable? { b op -- flag }  b 0<>  op dividing? 0= or ;
: reversible? { op -- flag }  op op-add =  op op-mul = or  op op-shl > or ;
: reversed ( op -- op' )  \ gives the same result with the operands exchanged
   case  op-lt of op-gt endof  op-gt of op-lt endof  op-le of op-ge endof  op-ge of op-le endof  dup  endcase ;
: neutral? { k op -- flag }
   op case  op-add of k 0= endof  op-sub of k 0= endof  op-or of k 0= endof  op-xor of k 0= endof
      op-mul of k 1 = endof  op-div of k 1 = endof  false swap
   endcase ;
: power-of-two? { n -- flag }  n 1 >  n n 1- and 0= and ;
: log2 ( n -- u )  0 swap begin  2/ dup while  swap 1+ swap  repeat drop ;

\ Tokens and names. Each spelling is stored once, so that names compare by address.

0 enum t-eof  enum t-name  enum t-number  enum t-plus  enum t-minus  enum t-star  enum t-equal  enum t-unequal
  enum t-less  enum t-at-most  enum t-greater  enum t-at-least  enum t-open  enum t-close  enum t-open-index
  enum t-close-index  enum t-comma  enum t-colon  enum t-semicolon  enum t-dot  enum t-range  enum t-becomes
constant first-keyword

create keyword-texts  32 2* cells allot
: keyword-text ( token -- addr )  first-keyword - 2* cells keyword-texts + ;
: text, { addr u -- }  u 0 ?do  addr i + c@ c,  loop ;
: keyword ( token "name" "spelling" -- token+1 )
   dup enum swap  parse-name  here over 2swap text, align  rot keyword-text 2! ;
first-keyword
keyword t-and and          keyword t-array array      keyword t-begin begin          keyword t-case case
keyword t-const const      keyword t-div div          keyword t-do do                keyword t-downto downto
keyword t-else else        keyword t-end end          keyword t-for for              keyword t-function function
keyword t-if if            keyword t-mod mod          keyword t-not not              keyword t-of of
keyword t-or or            keyword t-record record    keyword t-procedure procedure  keyword t-program program
keyword t-repeat repeat    keyword t-then then        keyword t-to to                keyword t-type type
keyword t-until until      keyword t-var var          keyword t-while while          keyword t-write write
constant #tokens

begin-structure /ident
   field: ident.next   field: ident.chars   field: ident.length   field: ident.token   field: ident.symbol
end-structure
64 constant #buckets
#buckets array buckets

: text-hash ( addr u -- x )  0 rot rot  over + swap ?do  i c@ mix  loop ;
: same-chars? { a b u -- flag }  u 0 ?do  a i + c@ b i + c@ <> if  false unloop exit  then  loop true ;
: spelled? { addr u ident -- flag }
   ident ident.length @ u = if  addr ident ident.chars @ u same-chars?  else false then ;
: new-ident { addr u bucket -- ident }
   /ident new { ident }
   addr ident ident.chars !  u ident ident.length !  t-name ident ident.token !
   bucket @ ident ident.next !  ident bucket !  ident ;
: intern { addr u -- ident }
   addr u text-hash #buckets 1- and buckets { bucket }
   bucket @ begin  dup while  addr u 2 pick spelled? if exit then  ident.next @  repeat
   drop addr u bucket new-ident ;
: reserve ( token -- )  dup keyword-text 2@ intern ident.token ! ;
: reset-names ( -- )  0 buckets #buckets cells clear-cells  #tokens first-keyword do  i reserve  loop ;

\ The scanner

0 value cursor   0 value text-end
0 value token    0 value token-value  \ the number, or the name

: peek ( -- char | 0 )  cursor text-end < if  cursor c@  else 0 then ;
: advance ( -- )  cursor char+ to cursor ;
: followed-by? ( char -- flag )  peek = dup if advance then ;
: numeral? ( char -- flag )  [char] 0 - 10 u< ;
: letter? ( char -- flag )  32 or [char] a - 26 u< ;
: name-char? { c -- flag }  c letter? if true else c numeral? then ;
: white? ( char -- flag )  1 33 within ;
: skip-white ( -- )  begin  peek white? while  advance  repeat ;
: skip-comment ( -- )  begin  peek bad-syntax ensure  peek advance [char] } = until ;
: skip-filler ( -- )  begin  skip-white  [char] { followed-by? while  skip-comment  repeat ;

: scan-name ( -- token )
   cursor  begin  advance  peek name-char? 0= until
   cursor over - intern  dup to token-value  ident.token @ ;
: scan-number ( -- token )
   0 begin  peek numeral? while  10 * peek [char] 0 - +  dup $8000 < too-big ensure  advance  repeat
   to token-value  t-number ;
: either { char long short -- token }  char followed-by? if long else short then ;
: scan-less ( -- token )  [char] > followed-by? if t-unequal else  [char] = t-at-most t-less either  then ;
: scan-symbol ( -- token )
   peek advance case
      [char] ; of t-semicolon endof   [char] : of  [char] = t-becomes t-colon either  endof
      [char] ( of t-open endof        [char] ) of t-close endof        [char] , of t-comma endof
      [char] [ of t-open-index endof  [char] ] of t-close-index endof  [char] = of t-equal endof
      [char] + of t-plus endof        [char] - of t-minus endof        [char] * of t-star endof
      [char] < of scan-less endof     [char] > of  [char] = t-at-least t-greater either  endof
      [char] . of  [char] . t-range t-dot either  endof
      bad-character throw
   endcase ;
: scan-token ( -- token )
   peek { c }  c letter? if scan-name exit then  c numeral? if scan-number exit then  c if scan-symbol else t-eof then ;
: next-token ( -- )  skip-filler  scan-token to token ;
: start-scanning ( addr u -- )  over + to text-end  to cursor  next-token ;

: seen? ( token -- flag )  token = dup if next-token then ;
: demand ( token -- )  seen? bad-syntax ensure ;
: demand-name ( -- ident )  token-value  t-name demand ;

\ Types. Two types agree only if they are the same object.

0 enum scalar-form  enum array-form  enum record-form  drop
begin-structure /type
   field: type.form   field: type.size   field: type.low   field: type.count   field: type.element   field: type.fields
end-structure
0 value integer-type   0 value boolean-type

: new-type { form size -- type }  /type new  form over type.form !  size over type.size ! ;
: size-of ( type -- words )  type.size @ ;
: scalar? ( type -- flag )  type.form @ scalar-form = ;
: array-type { low high element -- type }
   high low - 1+ { n }  n 0> out-of-range ensure
   array-form n element size-of * new-type  low over type.low !  n over type.count !  element over type.element ! ;

\ Symbols and scopes. A name points at its innermost symbol, and a symbol at the one that it hides.

0 enum constant-class  enum type-class  enum variable-class  enum field-class  enum routine-class  drop
begin-structure /symbol
   field: sym.next   field: sym.ident   field: sym.hidden   field: sym.level   field: sym.class   field: sym.type
   field: sym.value       \ of a constant; the place of a variable or field; the label of a routine
   field: sym.indirect    \ a var parameter
   field: sym.escapes     \ its address is taken, so it cannot live in a register
   field: sym.register
   field: sym.arity   field: sym.locals   field: sym.result   field: sym.body
end-structure

1 constant global-level  \ the built-in names are at level 0
0 value scope-level
8 array scope-first   8 array scope-last

: open-scope ( -- )
   scope-level 1+ to scope-level  scope-level 8 < too-big ensure
   0 scope-level scope-first !  0 scope-level scope-last ! ;
: unbind { sym -- }  sym sym.hidden @  sym sym.ident @ ident.symbol ! ;
: close-scope ( -- symbols )
   scope-level scope-first @  dup begin  ?dup while  dup unbind  sym.next @  repeat  scope-level 1- to scope-level ;
: join-scope { sym -- }
   sym  scope-level scope-last @ ?dup if sym.next else scope-level scope-first then  !  sym scope-level scope-last ! ;
: taken? ( ident -- flag )  ident.symbol @ dup if  sym.level @ scope-level =  then ;
: declare { ident class -- sym }
   ident taken? 0= redeclared ensure  /symbol new { sym }
   ident sym sym.ident !  class sym sym.class !  scope-level sym sym.level !
   ident ident.symbol @ sym sym.hidden !  sym ident ident.symbol !  sym join-scope  sym ;
: meaning ( ident -- sym )  ident.symbol @  dup undeclared ensure ;
: class-of ( sym -- class )  sym.class @ ;
: classed { sym class -- sym }  sym class-of class = wrong-class ensure  sym ;
: global? ( sym -- flag )  sym.level @ global-level = ;
: declare-constant { ident n type -- }  ident constant-class declare  n over sym.value !  type swap sym.type ! ;
: declare-type { ident type -- }  type  ident type-class declare sym.type ! ;
: find-field { ident type -- sym }
   type type.fields @ begin  dup undeclared ensure  dup sym.ident @ ident <> while  sym.next @  repeat ;

0 value seed
: builtin-type ( addr u -- type )  intern  scalar-form 1 new-type  tuck declare-type ;
: declare-builtins ( -- )
   -1 to scope-level  open-scope
   s" integer" builtin-type to integer-type  s" boolean" builtin-type to boolean-type
   s" false" intern 0 boolean-type declare-constant  s" true" intern 1 boolean-type declare-constant
   s" seed" intern seed integer-type declare-constant ;

\ The tree. Statements, arguments and the arms of a case are chained by node.next.

begin-structure /node
   field: node.kind   field: node.value   field: node.left   field: node.right   field: node.extra
   field: node.type   field: node.next
end-structure
: kind-of ( node -- kind )  node.kind @ ;
: value-of ( node -- x )  node.value @ ;
: left-of ( node -- node' )  node.left @ ;
: right-of ( node -- node' )  node.right @ ;
: extra-of ( node -- node' )  node.extra @ ;
: type-of ( node -- type )  node.type @ ;

: node-kind ( n "kind" "maker" -- n+1 )
   dup enum swap  create ,
   does> ( value left right -- node )
      @ /node new >r  r@ node.kind !  r@ node.right !  r@ node.left !  r@ node.value !  r> ;
0                                     \ value     left        right        extra
node-kind n-number   number-node      \ number
node-kind n-variable variable-node    \ symbol
node-kind n-index    index-node       \           array       index
node-kind n-field    field-node       \ name      record                   symbol
node-kind n-binary   binary-node      \ operator  operand     operand
node-kind n-call     call-node        \ routine   arguments
node-kind n-assign   assign-node      \           variable    expression
node-kind n-write    write-node       \           expression
node-kind n-block    block-node       \           statements
node-kind n-if       if-node          \           condition   statement    statement
node-kind n-while    while-node       \           condition   statement
node-kind n-repeat   repeat-node      \           condition   statement
node-kind n-for      for-node         \ step      assignment  statement    limit
node-kind n-case     case-node        \           selector    arms         statement
node-kind n-arm      arm-node         \           numbers     statement
drop

: typed { node type -- node }  type node node.type !  node ;
: with-extra { node extra -- node }  extra node node.extra !  node ;
: constant-node { n type -- node }  n 0 0 number-node type typed ;
: integer-node ( n -- node )  integer-type constant-node ;
: empty-node ( -- node )  0 0 0 block-node ;
: known? ( node -- flag )  kind-of n-number = ;
: each-node { node xt -- }  begin  node while  node xt execute  node node.next @ to node  repeat ;
: separated { xt separator -- nodes }
   xt execute dup  begin  separator seen? while  xt execute dup rot node.next !  repeat drop ;

\ Parsing expressions

defer expression ( -- node )
defer factor ( -- node )

: subscript { base -- node }  0 base expression index-node  t-close-index demand ;
: selection { base -- node }  demand-name base 0 field-node ;
: selectors ( node -- node' )
   begin
      t-open-index seen? if  subscript false  else  t-dot seen? if  selection false  else true then  then
   until ;
: designator ( sym -- node )  0 0 variable-node selectors ;
: arguments ( -- nodes | 0 )  t-open seen? if  ['] expression t-comma separated  t-close demand  else 0 then ;
: invocation ( sym -- node )  arguments 0 call-node ;
: named-constant { sym -- node }  sym sym.value @ sym sym.type @ constant-node ;
: named-factor ( -- node )
   demand-name meaning  dup class-of case
      constant-class of named-constant endof
      variable-class of designator endof
      routine-class of invocation endof
      wrong-class throw
   endcase ;
: bracketed ( -- node )  t-open demand  expression  t-close demand ;
: negation ( -- node )  op-sub 0 integer-node factor binary-node ;
: complement ( -- node )  op-xor factor 1 boolean-type constant-node binary-node ;
: parse-factor ( -- node )
   token case
      t-name of named-factor endof
      t-number of  token-value integer-node next-token  endof
      t-open of bracketed endof
      t-minus of  next-token negation  endof
      t-not of  next-token complement  endof
      bad-syntax throw
   endcase ;
' parse-factor is factor

#tokens array precedences   #tokens array token-operators
0 precedences #tokens cells clear-cells
: infix { t op precedence -- }  op t token-operators !  precedence t precedences ! ;
t-equal op-eq 1 infix    t-less op-lt 1 infix      t-greater op-gt 1 infix
t-unequal op-ne 1 infix  t-at-most op-le 1 infix   t-at-least op-ge 1 infix
t-plus op-add 2 infix    t-minus op-sub 2 infix    t-or op-or 2 infix
t-star op-mul 3 infix    t-div op-div 3 infix      t-mod op-mod 3 infix     t-and op-and 3 infix

: binding-power ( -- n )  token precedences @ ;
: operands-above { floor -- node }
   factor begin  binding-power floor > while
      token token-operators @ swap  binding-power next-token recurse  binary-node
   repeat ;
: parse-expression ( -- node )  0 operands-above ;
' parse-expression is expression

\ Checking types

defer check ( node -- )
: checked ( node -- type )  dup check type-of ;
: agree ( type1 type2 -- )  = type-clash ensure ;
: check-integer ( node -- )  checked integer-type agree ;
: check-boolean ( node -- )  checked boolean-type agree ;
: check-scalar ( node -- type )  checked  dup type-clash ensure  dup scalar? type-clash ensure ;
: check-form { node form -- type }  node checked  dup type.form @ form agree ;
: check-all ( nodes -- )  ['] check each-node ;
: assignable? ( node -- flag )  kind-of n-variable n-binary within ;

: variable-type ( node -- type )  value-of sym.type @ ;
: element-type { node -- type }  node right-of check-integer  node left-of array-form check-form type.element @ ;
: field-type { node -- type }
   node value-of  node left-of record-form check-form  find-field  dup node node.extra !  sym.type @ ;
: binary-type { node -- type }
   node left-of check-scalar  node value-of { type op }
   node right-of checked type agree
   op relation? if boolean-type exit then
   op logical? if boolean-type else integer-type then  dup type agree ;
: note-escape { node -- }  node kind-of n-variable = if  true node value-of sym.escapes !  then ;
: check-argument { node param -- }
   node checked param sym.type @ agree
   param sym.indirect @ if  node assignable? not-a-variable ensure  node note-escape  then ;
: call-type { node -- type | 0 }
   node value-of  node left-of { routine actual }
   routine sym.locals @  routine sym.arity @ 0 ?do
      actual bad-arguments ensure  actual over check-argument  actual node.next @ to actual  sym.next @
   loop drop
   actual 0= bad-arguments ensure  routine sym.type @ ;

: check-assign { node -- }  node left-of check-scalar  node right-of checked agree ;
: check-loop { node -- }  node left-of check-boolean  node right-of check ;
: check-if { node -- }  node check-loop  node extra-of check ;
: check-for { node -- }
   node left-of check  node left-of left-of type-of integer-type agree
   node extra-of check-integer  node right-of check ;
: check-case { node -- }  node left-of check-integer  node right-of check-all  node extra-of check ;
: check-arm { node -- }  node left-of ['] check-integer each-node  node right-of check ;
: check-node { node -- }
   node dup kind-of case
      n-number of drop endof
      n-variable of  variable-type node node.type !  endof
      n-binary of  binary-type node node.type !  endof
      n-index of  element-type node node.type !  endof
      n-field of  field-type node node.type !  endof
      n-call of  call-type node node.type !  endof
      n-assign of check-assign endof   n-write of  left-of check-scalar drop  endof
      n-block of  left-of check-all  endof
      n-if of check-if endof       n-while of check-loop endof   n-repeat of check-loop endof
      n-for of check-for endof     n-case of check-case endof    n-arm of check-arm endof
   endcase ;
' check-node is check

\ Simplifying the tree in place: constants, identities, and statements that can never run

defer simplify ( node -- )
: become { node other -- }
   other kind-of node node.kind !  other value-of node node.value !
   other left-of node node.left !  other right-of node node.right !  other extra-of node node.extra ! ;
: become-number { node n -- }  n-number node node.kind !  n node node.value !  0 node node.left !  0 node node.right ! ;
: exchange-operands { node -- }
   node left-of node right-of  node node.left !  node node.right !  node value-of reversed node node.value ! ;
: constant-last { node -- }  node left-of known?  node value-of reversible? and if  node exchange-operands  then ;
: fold-operands { node -- }
   node left-of value-of  node right-of value-of  node value-of { a b op }
   b op foldable? if  node  a b op apply  become-number  then ;
: subtract-by-adding { node -- }
   node value-of op-sub = if  op-add node node.value !  node right-of  dup value-of negate wrap become-number  then ;
: applies? { node op -- flag }  node kind-of n-binary = if  node value-of op =  else false then ;
: offset-sum? { node -- flag }  node op-add applies? if  node right-of known?  else false then ;
: gather-offsets { node -- }
   node offset-sum?  node left-of offset-sum? and if
      node right-of  dup value-of node left-of right-of value-of + wrap  become-number
      node left-of left-of node node.left !
   then ;
: drop-identity { node -- }  node right-of value-of node value-of neutral? if  node node left-of become  then ;
: simplify-binary { node -- }
   node constant-last  node right-of known? 0= if exit then
   node left-of known? if  node fold-operands exit  then
   node subtract-by-adding  node gather-offsets  node drop-identity ;
: simplify-if { node -- }
   node left-of known? if  node  node left-of value-of if node right-of else node extra-of then  become  then ;
: simplify-while { node -- }  node left-of known? if  node left-of value-of 0= if  node empty-node become  then then ;
: simplify-all ( nodes -- )  ['] simplify each-node ;
: simplify-parts { node -- }
   node left-of simplify-all  node right-of simplify-all  node kind-of n-field <> if  node extra-of simplify-all  then ;
: simplify-node { node -- }
   node kind-of n-index < if exit then
   node simplify-parts
   node kind-of case
      n-binary of  node simplify-binary  endof
      n-if of  node simplify-if  endof
      n-while of  node simplify-while  endof
   endcase ;
' simplify-node is simplify

: constant-expression ( -- node )  expression  dup check  dup simplify  dup known? wrong-class ensure ;
: constant-integer ( -- n )  constant-expression  dup type-of integer-type agree  value-of ;

\ Parsing statements

defer statement ( -- node )
0 value routine  \ the one being parsed, or being compiled

: statements ( -- node )  0  ['] statement t-semicolon separated  0 block-node ;
: compound ( -- node )  t-begin demand  statements  t-end demand ;
: assignment { sym -- node }  0 sym designator  t-becomes demand  expression assign-node ;
: result-assignment { sym -- node }
   sym routine =  sym sym.result @ 0<> and not-a-variable ensure  sym sym.result @ assignment ;
: named-statement ( -- node )
   demand-name meaning { sym }
   sym class-of routine-class <> if  sym variable-class classed assignment exit  then
   token t-becomes = if  sym result-assignment  else  sym invocation  then ;
: else-part ( -- node )  t-else seen? if statement else empty-node then ;
: if-statement ( -- node )  0 expression  t-then demand statement if-node  else-part with-extra ;
: while-statement ( -- node )  0 expression  t-do demand statement while-node ;
: repeat-statement ( -- node )  0 statements  t-until demand expression  swap repeat-node ;
: for-step ( -- 1|-1 )  t-downto seen? if -1 else  t-to demand 1  then ;
: for-statement ( -- node )
   demand-name meaning variable-class classed assignment  for-step  expression { start step limit }
   t-do demand  step start statement for-node  limit with-extra ;
: case-arm ( -- node )  0  ['] constant-expression t-comma separated  t-colon demand  statement arm-node ;
: case-statement ( -- node )
   0 expression  t-of demand  ['] case-arm t-semicolon separated case-node  else-part with-extra  t-end demand ;
: write-statement ( -- node )  0 bracketed 0 write-node ;
: parse-statement ( -- node )
   token case
      t-name of named-statement endof
      t-begin of compound endof
      t-if of  next-token if-statement  endof
      t-while of  next-token while-statement  endof
      t-repeat of  next-token repeat-statement  endof
      t-for of  next-token for-statement  endof
      t-case of  next-token case-statement  endof
      t-write of  next-token write-statement  endof
      empty-node swap
   endcase ;
' parse-statement is statement

\ Parsing declarations

defer type-denoter ( -- type )
: each-symbol { sym xt -- }  begin  sym while  sym xt execute  sym sym.next @ to sym  repeat ;
: name-list { class -- symbols }
   demand-name class declare  begin  t-comma seen? while  demand-name class declare drop  repeat ;
: typed-names ( class -- symbols )
   name-list  t-colon demand  type-denoter { first type }
   first begin  ?dup while  type over sym.type !  sym.next @  repeat  first ;
: place-symbol { size sym -- size' }  size sym sym.value !  size sym sym.type @ size-of + ;

: array-denoter ( -- type )
   t-open-index demand  constant-integer  t-range demand  constant-integer  t-close-index demand
   t-of demand  type-denoter array-type ;
: record-denoter ( -- type )
   open-scope  begin  field-class typed-names drop  t-semicolon seen? 0= until  t-end demand
   close-scope { fields }
   record-form  0 fields ['] place-symbol each-symbol  new-type  fields over type.fields ! ;
: parse-type ( -- type )
   t-array seen? if array-denoter exit then
   t-record seen? if record-denoter exit then
   demand-name meaning type-class classed sym.type @ ;
' parse-type is type-denoter

: constant-definition ( -- )
   demand-name  t-equal demand  constant-expression  dup value-of swap type-of declare-constant ;
: type-definition ( -- )  demand-name  t-equal demand  type-denoter declare-type ;
: variable-definition ( -- )  variable-class typed-names drop ;
: section { opener xt -- }  opener seen? if  begin  xt execute  t-semicolon demand  token t-name <> until  then ;
: declarations ( -- )
   t-const ['] constant-definition section  t-type ['] type-definition section  t-var ['] variable-definition section ;

: count-parameter ( sym -- )  drop  1 routine sym.arity +! ;
: by-reference ( sym -- )  true over sym.indirect !  count-parameter ;
: by-value ( sym -- )  dup sym.type @ scalar? type-clash ensure  count-parameter ;
: parameter-group ( -- )
   t-var seen? if ['] by-reference else ['] by-value then  variable-class typed-names swap each-symbol ;
: parameters ( -- )  t-open seen? if  begin  parameter-group  t-semicolon seen? 0= until  t-close demand  then ;
: result-type ( -- )
   t-colon demand  type-denoter  s" result" intern variable-class declare { type sym }
   type scalar? type-clash ensure  type sym sym.type !  type routine sym.type !  sym routine sym.result ! ;
: routine-definition { function? -- }
   demand-name routine-class declare to routine  open-scope
   parameters  function? if result-type then  t-semicolon demand
   declarations  compound routine sym.body !  t-semicolon demand  close-scope routine sym.locals ! ;
: routine-definitions ( -- )
   begin  token t-function =  token t-procedure = over or while  next-token routine-definition  repeat drop ;

0 value main-routine
: parse-program ( -- symbols )
   t-program demand  demand-name  t-semicolon demand  open-scope  declarations  routine-definitions
   routine-class declare  dup to routine  to main-routine
   compound routine sym.body !  t-dot demand  t-eof demand  close-scope ;

\ Instructions, for both the intermediate code and the machine. The second operand, B, is register b plus the constant
\ k. Register 0 is always zero and register 1 points at the frame; the others are virtual until they are allocated.

begin-structure /ins
   field: ins.next   field: ins.prev   field: ins.code   field: ins.op   field: ins.d   field: ins.a   field: ins.b
   field: ins.k   field: ins.target
   field: ins.time   \ its position in the latest pass, and at last its address
   field: ins.uses   field: ins.live   \ for a label: how many jumps come to it, and the registers live there
end-structure

1 constant pure   2 constant jumping   4 constant final   8 constant storing   16 constant targeted
16 array traits
: opcode ( code traits "name" -- code+1 )  over traits !  enum ;
0
pure opcode i-move                           \ d := B
pure opcode i-alu                            \ d := a op B
pure opcode i-load                           \ d := memory[B]
storing opcode i-store                       \ memory[B] := a
jumping targeted or opcode i-branch          \ if a op B, go to the target
jumping targeted or final or opcode i-jump
0 opcode i-push                              \ push B
storing targeted or opcode i-call            \ d := the result of the target
0 opcode i-bound                             \ stop unless 0 <= a < B
0 opcode i-write                             \ write B
0 opcode i-result                            \ the routine's result is B
0 opcode i-enter                             \ make a frame of B words
final opcode i-return                        \ leave the frame and drop B arguments
final opcode i-halt
0 opcode i-label
drop

: code-of ( ins -- code )  ins.code @ ;
: trait ( mask "name" -- )  create ,  does> ( ins -- flag )  @ swap ins.code @ traits @ and 0<> ;
pure trait pure?   jumping trait jumps?   final trait final?   storing trait stores?   targeted trait targeted?
: label? ( ins -- flag )  ins.code @ i-label = ;
: target-of ( ins -- label )  ins.target @ ;
: after ( ins -- ins' )  ins.next @ ;
: before ( ins -- ins' )  ins.prev @ ;

\ A routine's code is a ring, closed by a halt that is not part of it.
0 value ring
: new-ins ( code -- ins )  /ins new  tuck ins.code ! ;
: connect { a b -- }  b a ins.next !  a b ins.prev ! ;
: new-ring ( -- )  i-halt new-ins to ring  ring ring connect ;
: attach { ins -- }  ring before ins connect  ins ring connect ;
: detach { ins -- }  ins before ins after connect ;
: forwards { xt -- }  ring after begin  dup ring <> while  dup >r xt execute  r> after  repeat drop ;
: backwards { xt -- }  ring before begin  dup ring <> while  dup >r xt execute  r> before  repeat drop ;

: gen { code d a b k -- }
   code new-ins { ins }  d ins ins.d !  a ins ins.a !  b ins ins.b !  k ins ins.k !  ins attach ;
: with-op ( op -- )  ring before ins.op ! ;
: with-target ( label -- )  ring before ins.target ! ;
: new-label ( -- label )  i-label new-ins ;
: gen-move { d b -- }  i-move d 0 b 0 gen ;
: gen-load { d b k -- }  i-load d 0 b k gen ;
: gen-store { a b k -- }  i-store 0 a b k gen ;
: gen-use { code b k -- }  code 0 0 b k gen ;
: gen-jump ( label -- )  i-jump 0 0 gen-use  with-target ;
: gen-branch { a b op label -- }  i-branch 0 a b 0 gen  op with-op  label with-target ;

\ Virtual registers and the frame

0 enum zero-reg  enum frame-reg  constant first-virtual
512 constant max-virtuals
0 value #virtuals   0 value frame-size
max-virtuals array definer   max-virtuals array defined-at

: virtual? ( reg -- flag )  frame-reg > ;
: fresh ( -- reg )  #virtuals  dup max-virtuals < too-big ensure  dup 1+ to #virtuals ;
: each-virtual { xt -- }  #virtuals first-virtual ?do  i xt execute  loop ;
: frame-slot ( words -- offset )  frame-size + to frame-size  frame-size negate ;

: registered? { sym -- flag }  sym sym.indirect @  sym sym.type @ scalar?  sym sym.escapes @ 0= and  or ;
: house-parameter { sym offset -- }
   offset sym sym.value !  sym registered? if  fresh dup sym sym.register !  frame-reg offset gen-load  then ;
: house-local { sym -- }
   sym class-of variable-class <> if exit then
   sym registered? if  fresh sym sym.register !  else  sym sym.type @ size-of frame-slot sym sym.value !  then ;
: house-variables ( -- )
   routine sym.arity @ { arity }
   routine sym.locals @  arity 0 ?do  dup arity i - 1+ house-parameter  sym.next @  loop  ['] house-local each-symbol ;

\ Lowering expressions. The code is naive, since the optimiser follows.

defer lower-value ( node -- reg )
defer lower-address ( node -- reg )
defer lower-test ( node sense label -- )  \ jump if the condition's value is the sense

: constant-reg { n -- reg }  fresh { d }  i-move d 0 zero-reg n gen  d ;
: operation { a b op -- reg }  fresh { d }  i-alu d a b 0 gen  op with-op  d ;
: displaced ( reg n -- reg' )  ?dup if  constant-reg op-add operation  then ;
: scaled { reg n -- reg' }  n 1 = if reg else  reg n constant-reg op-mul operation  then ;
: fetched { address -- reg }  fresh  dup address 0 gen-load ;
: own-register { node -- reg | 0 }
   node kind-of n-variable <> if 0 exit then
   node value-of  dup sym.indirect @ if  drop 0  else  sym.register @  then ;

: variable-address { sym -- reg }
   sym sym.indirect @ if  sym sym.register @ exit  then
   sym global? if  sym sym.value @ constant-reg  else  frame-reg sym sym.value @ displaced  then ;
: checked-index { node type -- reg }
   node lower-value  type type.low @ negate displaced { reg }  i-bound 0 reg zero-reg type type.count @ gen  reg ;
: element-address { node -- reg }
   node left-of lower-address
   node right-of node left-of type-of checked-index  node type-of size-of scaled  op-add operation ;
: field-address { node -- reg }  node left-of lower-address  node extra-of sym.value @ displaced ;
: node-address ( node -- reg )
   dup kind-of case
      n-variable of  value-of variable-address  endof
      n-index of element-address endof
      n-field of field-address endof
   endcase ;
' node-address is lower-address

: variable-value { node -- reg }  node own-register ?dup 0= if  node lower-address fetched  then ;
: both-operands { node -- a b }  node left-of lower-value  node right-of lower-value ;
: binary-value { node -- reg }  node both-operands node value-of operation ;
: pass-argument { param node -- param' }
   i-push  node param sym.indirect @ if lower-address else lower-value then  0 gen-use  param sym.next @ ;
: call-value { node -- reg | 0 }
   node value-of { callee }
   callee sym.locals @ node left-of ['] pass-argument each-node drop
   callee sym.type @ if fresh else 0 then { d }
   i-call d 0 0 0 gen  callee sym.value @ with-target  d ;
: node-value ( node -- reg )
   dup kind-of case
      n-number of  value-of constant-reg  endof
      n-binary of binary-value endof
      n-call of call-value endof
      swap variable-value swap
   endcase ;
' node-value is lower-value

: sensed { relation sense -- relation' }  relation sense 0= if opposite then ;
: test-relation { node sense label -- }  node both-operands  node value-of sense sensed  label gen-branch ;
: test-value { node sense label -- }  node lower-value zero-reg  op-ne sense sensed  label gen-branch ;
: test-either { node sense label -- }  node left-of sense label lower-test  node right-of sense label lower-test ;
: test-both { node sense label -- }
   new-label { past }  node left-of sense 0= past lower-test  node right-of sense label lower-test  past attach ;
: test-complement { node sense label -- }  node left-of sense 0= label lower-test ;
: test-node { node sense label -- }
   node sense label  node kind-of n-binary <> if test-value exit then
   node value-of case
      op-and of  sense if test-both else test-either then  endof
      op-or of  sense if test-either else test-both then  endof
      op-xor of test-complement endof
      >r test-relation r>
   endcase ;
' test-node is lower-test

\ Lowering statements. Loops test at the bottom.

defer lower ( node -- )
: assign-to { reg node -- }  node own-register ?dup if  reg gen-move  else  reg node lower-address 0 gen-store  then ;
: lower-assign { node -- }  node right-of lower-value  node left-of assign-to ;
: lower-write { node -- }  i-write node left-of lower-value 0 gen-use ;
: lower-if { node -- }
   new-label new-label { otherwise past }
   node left-of false otherwise lower-test  node right-of lower  past gen-jump
   otherwise attach  node extra-of lower  past attach ;
: lower-loop { node sense -- }  new-label { top }  top attach  node right-of lower  node left-of sense top lower-test ;
: lower-while { node -- }  new-label { past }  node left-of false past lower-test  node true lower-loop  past attach ;
: loop-limit { node -- reg }  fresh  dup node extra-of lower-value gen-move ;
: test-limit { counter limit node op label -- }
   counter lower-value  node extra-of known? if  node extra-of lower-value  else limit then
   op node value-of 0< if reversed then  label gen-branch ;
: lower-for { node -- }
   node left-of left-of  node loop-limit  new-label new-label { counter limit top past }
   node left-of lower  counter limit node op-gt past test-limit
   top attach  node right-of lower
   counter lower-value node value-of displaced counter assign-to
   counter limit node op-le top test-limit  past attach ;
: test-choice { selector label node -- selector label }
   selector node lower-value op-eq label gen-branch  selector label ;
: lower-arm { selector past node -- selector past }
   new-label new-label { chosen others }
   selector chosen node left-of ['] test-choice each-node 2drop  others gen-jump
   chosen attach  node right-of lower  past gen-jump  others attach  selector past ;
: lower-case { node -- }
   node left-of lower-value new-label  node right-of ['] lower-arm each-node  node extra-of lower  attach drop ;
: lower-node ( node -- )
   dup kind-of case
      n-assign of lower-assign endof   n-block of  left-of ['] lower each-node  endof
      n-if of lower-if endof           n-call of  call-value drop  endof
      n-while of lower-while endof     n-repeat of  false lower-loop  endof
      n-for of lower-for endof         n-case of lower-case endof
      n-write of lower-write endof
   endcase ;
' lower-node is lower

: lower-result ( -- )  routine sym.result @ ?dup if  0 0 variable-node lower-value  i-result swap 0 gen-use  then ;
: lower-routine ( -- )
   new-ring  first-virtual to #virtuals  0 to frame-size  new-label routine sym.value !
   house-variables  routine sym.body @ lower  lower-result ;

\ Propagating values along code that has one way in: constants, copies, addresses and common subexpressions.
\ An earlier instruction's result is available if nothing that it read or wrote has been set since.

0 value now   0 value block-start   0 value last-store
32 constant #expressions
#expressions array expressions

: set-since? { reg time -- flag }  reg defined-at @ time < 0= ;
: available? { ins -- flag }
   ins ins.time @ { time }
   time block-start > 0= if false exit then
   ins ins.a @ time set-since?  ins ins.b @ time set-since? or  ins ins.d @ time 1+ set-since? or 0= ;
: origin { reg code -- ins | 0 }
   reg definer @ { ins }  ins if  ins code-of code = if  ins available? ins and exit  then then  0 ;
: immediate? ( ins -- flag )  ins.b @ zero-reg = ;
: constant-move? { ins -- flag }  ins if  ins immediate?  else false then ;
: known-value { reg -- n true | false }
   reg i-move origin  dup constant-move? if  ins.k @ true  else  drop false  then ;

: forward-a { ins -- }
   ins ins.a @ i-move origin { source }  source if  source ins.k @ 0= if  source ins.b @ ins ins.a !  then then ;
: forward-b { ins -- }
   ins ins.b @ i-move origin { source }  source if  source ins.b @ ins ins.b !  source ins.k @ ins ins.k +!  then ;
: forward-address { ins -- }
   ins ins.b @ i-alu origin { source }  source 0= if exit then
   source ins.op @ op-add =  source immediate? and if  source ins.a @ ins ins.b !  source ins.k @ ins ins.k +!  then ;
: become-move { ins b k -- }  i-move ins ins.code !  0 ins ins.op !  0 ins ins.a !  b ins ins.b !  k ins ins.k ! ;
: become-jump { ins -- }  ins 0 0 become-move  i-jump ins ins.code ! ;
: left-value { ins -- n true | false }  ins ins.a @ ?dup if known-value else 0 true then ;
: constant-second { ins n -- }
   ins ins.op @ reversible? if
      ins ins.b @ ins ins.a !  zero-reg ins ins.b !  n ins ins.k !  ins ins.op @ reversed ins ins.op !
   then ;
: reduce-strength { ins -- }
   ins ins.k @ ins ins.op @ { k op }
   k op neutral? if  ins ins ins.a @ 0 become-move exit  then
   op op-mul =  k power-of-two? and if  op-shl ins ins.op !  k log2 ins ins.k !  then ;
: outcome { ins n -- n' }  n ins ins.k @ ins ins.op @ apply ;
: fold-alu { ins n -- }  ins ins.k @ ins ins.op @ foldable? if  ins zero-reg ins n outcome become-move  then ;
: fold-branch { ins n -- }  ins n outcome if  ins become-jump  else  ins detach  then ;
: fold-left { ins xt -- }
   ins left-value if  ins swap  ins immediate? if  xt execute  else constant-second then  then ;
: improve-alu { ins -- }
   ins ['] fold-alu fold-left  ins code-of i-alu =  ins immediate? and if  ins reduce-strength  then ;
: improve-bound { ins -- }  ins left-value if  ins ins.k @ u< if  ins detach  then then ;

: expression-slot { ins -- addr }
   ins ins.a @ 5 *  ins ins.b @ 3 * +  ins ins.k @ +  ins ins.op @ 7 * +  ins code-of +
   #expressions 1- and expressions ;
: same-operand? { x y -- flag }  x ins.b @ y ins.b @ =  x ins.k @ y ins.k @ = and ;
: same-work? { x y -- flag }
   x code-of y code-of =  x ins.op @ y ins.op @ = and  x ins.a @ y ins.a @ = and  x y same-operand? and ;
: overwritten? { ins -- flag }  ins code-of i-load =  ins ins.time @ last-store < and ;
: repeats? { ins earlier -- flag }
   earlier 0= if false exit then
   ins earlier same-work? if  earlier available?  earlier overwritten? 0= and  else false then ;
: share-work { ins -- }
   ins expression-slot { slot }
   ins slot @ repeats? if  ins  slot @ ins.d @  ins code-of i-bound = if  drop detach  else  0 become-move  then
   else  ins slot !  then ;

: note-effects { ins -- }
   ins stores? if  now to last-store  then
   ins ins.d @ ?dup if  ins over definer !  now swap defined-at !  then ;
: propagate-through { ins -- }
   now 1+ to now  now ins ins.time !
   ins label? if  now to block-start exit  then
   ins ins.a @ if  ins forward-a  then  ins ins.b @ if  ins forward-b  then
   ins code-of case
      i-alu of  ins improve-alu  ins code-of i-alu = if  ins share-work  then  endof
      i-load of  ins forward-address  ins share-work  endof
      i-store of  ins forward-address  endof
      i-branch of  ins ['] fold-branch fold-left  endof
      i-bound of  ins share-work  ins improve-bound  endof
   endcase  ins note-effects ;
: forget-values ( -- )
   0 to now  0 to block-start  0 to last-store  0 expressions #expressions cells clear-cells
   0 definer #virtuals cells clear-cells  0 defined-at #virtuals cells clear-cells ;
: propagate ( -- )  forget-values  ['] propagate-through forwards ;

\ Tidying the flow of control

: past-labels ( ins -- ins' )  begin  dup label? while  after  repeat ;
: falls-to? { ins label -- flag }
   ins begin  after dup label? while  dup label = if  drop true exit  then  repeat  drop false ;
: thread-jump { ins -- }
   ins target-of past-labels  dup code-of i-jump = if  target-of ins ins.target !  else drop then ;
: hops-over-jump? { ins -- flag }
   ins code-of i-branch =  ins after code-of i-jump = and if  ins after ins target-of falls-to?  else false then ;
: invert-branch { ins -- }  ins ins.op @ opposite ins ins.op !  ins after target-of ins ins.target !  ins after detach ;
: drop-unreachable { ins -- }  begin  ins after  dup label? 0=  over ring <> and while  detach  repeat drop ;
: tidy-jump { ins -- }
   ins jumps? 0= if exit then
   ins thread-jump  ins hops-over-jump? if  ins invert-branch  then  ins final? if  ins drop-unreachable  then
   ins ins target-of falls-to? if  ins detach  else  1 ins target-of ins.uses +!  then ;
: tidy-label { ins -- }  ins label? if  ins ins.uses @ 0= if  ins detach  then  0 ins ins.uses !  then ;
: tidy-flow ( -- )  ['] tidy-jump forwards  ['] tidy-label forwards ;

\ Sets of registers, 32 to a cell

0 value /set
: new-set ( -- set )  /set new ;
: member { reg set -- mask addr }  1 reg 31 and lshift  set reg 5 rshift cells + ;
: member? ( reg set -- flag )  member @ and 0<> ;
: admit ( reg set -- )  member  tuck @ or swap ! ;
: remove ( reg set -- )  member  swap invert over @ and swap ! ;
: empty-set ( set -- )  /set clear-cells ;
: unite { from into -- grew? }
   false  /set 0 do  into i + @  dup from i + @ or  dup into i + !  <> or  1 cells +loop ;
: each-bit { bits reg xt -- }
   begin  bits while  bits 1 and if  reg xt execute  then  bits 1 rshift to bits  reg 1+ to reg  repeat ;
: each-member { set xt -- }  /set 0 do  set i + @  i 1 cells / 32 *  xt each-bit  1 cells +loop ;

\ Liveness, found by walking backwards until no label learns more; and the dead code that it reveals

0 value live   false value unsettled
: live? ( reg -- flag )  live member? ;
: note-use { reg -- }  reg virtual? if  reg live admit  then ;
: dead? { ins -- flag }  ins pure? if  ins ins.d @ live? 0=  else false then ;
: flow-label { label -- }  live label ins.live @ unite if  true to unsettled  then ;
: flow-jump { ins -- }  ins final? if  live empty-set  then  ins target-of ins.live @ live unite drop ;
: flow-registers { ins -- }  ins ins.d @ ?dup if  live remove  then  ins ins.a @ note-use  ins ins.b @ note-use ;
: flow-through { ins -- }
   ins label? if  ins flow-label exit  then
   ins jumps? if  ins flow-jump  then  ins dead? 0= if  ins flow-registers  then ;
: give-set { ins -- }  ins label? if  new-set ins ins.live !  then ;
: walk-back ( xt -- )  live empty-set  backwards ;
: find-liveness ( -- )
   #virtuals 31 + 5 rshift cells to /set  new-set to live  ['] give-set forwards
   begin  false to unsettled  ['] flow-through walk-back  unsettled 0= until ;

: copy? { ins -- flag }  ins code-of i-move =  ins ins.k @ 0= and ;
: needless-copy? { ins -- flag }  \ of a value made just before, and not wanted again
   ins copy? 0= if false exit then
   ins ins.b @ { reg }  reg virtual?  ins before ins.d @ reg = and  reg live? 0= and ;
: coalesce { ins -- }  ins ins.d @ ins before ins.d !  ins detach ;
: sweep { ins -- }
   ins dead? if  ins detach exit  then
   ins needless-copy? if  ins coalesce  else  ins flow-through  then ;
: drop-dead-code ( -- )  find-liveness  ['] sweep walk-back ;

\ Allocating registers by linear scan. A value that loses its register lives in the frame from start to finish.

first-virtual enum scratch-a  enum scratch-b  constant first-free  \ results return in scratch-a
16 constant #machine-registers
0 value #registers  \ how many the allocator may use
max-virtuals array born   max-virtuals array dies   max-virtuals array home   max-virtuals array spill-slot
max-virtuals array by-birth   0 value #intervals
#machine-registers array tenant   #machine-registers array save-slot

: clear-interval { reg -- }  0 reg born !  0 reg dies !  0 reg home ! ;
: enqueue ( reg -- )  #intervals by-birth !  #intervals 1+ to #intervals ;
: touch { reg -- }  reg virtual? if  reg born @ 0= if  now reg born !  reg enqueue  then  now reg dies !  then ;
: touch-live ( label -- )  ins.live @ ['] touch each-member ;
: measure { ins -- }
   now 1+ to now  ins label? if  ins touch-live exit  then
   ins ins.a @ touch  ins ins.b @ touch
   now 1+ to now  ins ins.d @ touch  ins jumps? if  ins target-of touch-live  then ;
: find-intervals ( -- )  0 to now  0 to #intervals  ['] clear-interval each-virtual  ['] measure forwards ;

: allocatable ( -- end start )  first-free #registers +  first-free ;
: busy-until ( register -- time )  tenant @ dup if  dies @  then ;
: free-register { reg -- register | 0 }  allocatable do  i busy-until reg born @ < if  i unloop exit  then  loop 0 ;
: longest-held ( -- register )  first-free  allocatable do  i busy-until over busy-until > if  drop i  then  loop ;
: occupy { reg register -- }  reg register tenant !  register reg home ! ;
: spill { reg -- }  0 reg home !  1 frame-slot reg spill-slot ! ;
: contend { reg -- }
   longest-held { register }
   register busy-until reg dies @ > if  register tenant @ spill  reg register occupy  else  reg spill  then ;
: settle { reg -- }  reg free-register ?dup if  reg swap occupy  else  reg contend  then ;
: allocate-registers ( -- )
   find-intervals  0 tenant #machine-registers cells clear-cells  #intervals 0 ?do  i by-birth @ settle  loop ;

\ Emitting machine code. A routine saves the registers that it uses.

: spilled? { reg -- flag }  reg virtual? if  reg home @ 0=  else false then ;
: machine-register { reg -- register }  reg virtual? if  reg home @  else reg then ;
: source-register { reg scratch -- register }
   reg spilled? if  scratch frame-reg reg spill-slot @ gen-load  scratch  else  reg machine-register  then ;
: result-register { reg -- register }  reg spilled? if scratch-a else  reg machine-register  then ;
: write-back { reg -- }  reg spilled? if  scratch-a frame-reg reg spill-slot @ gen-store  then ;
: map-sources { ins -- }
   ins ins.a @ scratch-a source-register ins ins.a !  ins ins.b @ scratch-b source-register ins ins.b ! ;
: emit-plain { ins -- }  ins ins.d @ { d }  ins map-sources  d result-register ins ins.d !  ins attach  d write-back ;
: emit-call { ins -- }
   ins ins.d @ { d }  0 ins ins.d !  ins attach  d if  d result-register scratch-a gen-move  d write-back  then ;
: emit-result { ins -- }  ins map-sources  i-move ins ins.code !  scratch-a ins ins.d !  ins attach ;
: emit-ins ( ins -- )
   dup code-of case  i-label of attach endof  i-call of emit-call endof  i-result of emit-result endof
      swap emit-plain
   endcase ;

: each-used { xt -- }  allocatable do  i tenant @ if  i xt execute  then  loop ;
: reserve-slot ( register -- )  1 frame-slot swap save-slot ! ;
: save-register ( register -- )  frame-reg over save-slot @ gen-store ;
: restore-register ( register -- )  frame-reg over save-slot @ gen-load ;
: prologue ( -- )
   ['] reserve-slot each-used  routine sym.value @ attach  i-enter zero-reg frame-size gen-use
   ['] save-register each-used ;
: epilogue ( -- )  ['] restore-register each-used  i-return zero-reg routine sym.arity @ gen-use ;
: emit-routine ( -- )
   ring { old }  new-ring prologue
   old after begin  dup old <> while  dup after swap emit-ins  repeat drop  epilogue ;

\ Peepholes, each on a machine instruction and the one before it

: idle-move? { ins -- flag }  ins copy?  ins ins.d @ ins ins.b @ = and ;
: move-back? { prior ins -- flag }
   prior copy? ins copy? and  prior ins.d @ ins ins.b @ = and  prior ins.b @ ins ins.d @ = and ;
: reload? { prior ins -- flag }  prior code-of i-store =  prior ins same-operand? and ;
: store-back? { prior ins -- flag }
   prior code-of i-load =  prior ins same-operand? and  prior ins.d @ ins ins.a @ = and
   prior ins.d @ prior ins.b @ <> and ;
: feeds? { prior ins -- flag }  prior copy?  prior ins.d @ ins ins.b @ = and ;
: peep-move { prior ins -- }  ins idle-move?  prior ins move-back? or if  ins detach  then ;
: peep-load { prior ins -- }  prior ins reload? if  ins prior ins.a @ 0 become-move  prior ins peep-move  then ;
: peep-store { prior ins -- }  prior ins store-back? if  ins detach  then ;
: peep-push { prior ins -- }  prior ins feeds? if  prior ins.b @ ins ins.b !  then ;
: peep { ins -- }
   ins before ins  ins code-of case
      i-move of peep-move endof  i-load of peep-load endof  i-store of peep-store endof  i-push of peep-push endof
      nip nip
   endcase ;
: peepholes ( -- )  ['] peep forwards ;

\ Assembling. An instruction is a word of 4-bit fields, then its constant and its target if it has them.

4096 constant max-code
max-code array object-code
0 value code-size
1 20 lshift constant has-constant

: ins-size { ins -- words }  ins label? if 0 else  1  ins ins.k @ 0<> -  ins targeted? -  then ;
: locate-ins { address ins -- address' }  address ins ins.time !  address ins ins-size + ;
: word, ( x -- )  code-size max-code < too-big ensure  code-size object-code !  code-size 1+ to code-size ;
: pack ( x nibble -- x' )  swap 4 lshift or ;
: first-word { ins -- x }
   ins ins.b @  ins ins.a @ pack  ins ins.d @ pack  ins ins.op @ pack  ins code-of pack
   ins ins.k @ if  has-constant or  then ;
: encode { ins -- }
   ins label? if exit then
   ins first-word word,  ins ins.k @ ?dup if word, then  ins targeted? if  ins target-of ins.time @ word,  then ;
: assemble ( -- )  code-size ['] locate-ins forwards drop  ['] encode forwards ;

\ The driver

true value optimising
0 value globals-size
: optimise ( -- )  tidy-flow  propagate  tidy-flow ;
: compile-routine ( sym -- )
   to routine  routine sym.body @ check  optimising if  routine sym.body @ simplify  then
   lower-routine  optimising if optimise then  drop-dead-code
   allocate-registers  emit-routine  optimising if peepholes then  assemble ;
: define-global { sym -- }
   sym class-of case
      variable-class of  globals-size sym place-symbol to globals-size  endof
      routine-class of  sym compile-routine  endof
   endcase ;
: compile-text ( addr u -- )
   arena to arena-top  0 to globals-size  0 to code-size  i-halt word,
   reset-names  declare-builtins  start-scanning  parse-program ['] define-global each-symbol ;

\ The machine. Globals lie at the bottom of its memory and the stack grows down from the top.

1024 constant /ram
/ram array ram   #machine-registers array registers
0 value pc   0 value stack-top   0 value instruction   0 value operand
16 constant max-output
max-output array outputs   0 value #outputs

: ram-at ( address -- addr )  dup /ram u< out-of-range ensure  ram ;
: next-word ( -- x )  pc object-code @  pc 1+ to pc ;
: register-field ( shift "name" -- )  create ,  does> ( -- addr )  @ instruction swap rshift 15 and registers ;
8 register-field reg-d   12 register-field reg-a   16 register-field reg-b
: current-op ( -- op )  instruction 4 rshift 15 and ;
: fetch-ins ( -- code )
   next-word to instruction  reg-b @  instruction has-constant and if  next-word +  then
   to operand  instruction 15 and ;
: push-word ( x -- )  stack-top 1- to stack-top  stack-top ram-at ! ;
: pop-word ( -- x )  stack-top ram-at @  stack-top 1+ to stack-top ;

: run-alu ( -- )  reg-a @ operand current-op apply reg-d ! ;
: run-branch ( -- )  next-word  reg-a @ operand current-op holds? if to pc else drop then ;
: run-call ( -- )  next-word  pc push-word  to pc ;
: run-enter ( -- )  frame-reg registers @ push-word  stack-top frame-reg registers !  stack-top operand - to stack-top ;
: run-return ( -- )
   frame-reg registers @ to stack-top  pop-word frame-reg registers !  pop-word to pc
   stack-top operand + to stack-top ;
: run-write ( -- )  #outputs max-output < too-big ensure  operand #outputs outputs !  #outputs 1+ to #outputs ;
: perform-code ( code -- )
   case
      i-move of  operand reg-d !  endof          i-alu of run-alu endof
      i-load of  operand ram-at @ reg-d !  endof   i-store of  reg-a @ operand ram-at !  endof
      i-branch of run-branch endof               i-jump of  next-word to pc  endof
      i-push of  operand push-word  endof        i-call of run-call endof
      i-bound of  reg-a @ operand u< out-of-range ensure  endof
      i-enter of run-enter endof   i-return of run-return endof   i-write of run-write endof
   endcase ;
: reset-machine ( -- )
   globals-size /ram < too-big ensure  0 ram globals-size cells clear-cells
   0 registers #machine-registers cells clear-cells  0 to #outputs  /ram to stack-top ;
: run-program ( -- )
   reset-machine  0 push-word  main-routine sym.value @ ins.time @ to pc  \ it returns to the halt at address 0
   begin  fetch-ins dup i-halt <> while  perform-code  repeat drop ;

\ The samples

: sample ( "name" -- addr )  create  here 0 ,  does> ( -- addr u )  dup cell+ swap @ ;
: | ( "line" -- )  10 parse text,  10 c, ;
: end-sample ( addr -- )  here over cell+ - swap !  align ;

sample arithmetic
| program arithmetic;
| const tracing = false; modulus = 10 * 10 + 1;
| function gcd(a, b: integer): integer;
|   var rest: integer;
|   begin while b <> 0 do begin rest := a mod b; a := b; b := rest end; gcd := a end;
| function power(base, exponent: integer): integer;  { by repeated squaring }
|   var product: integer;
|   begin
|     product := 1;
|     repeat
|       if tracing then write(product);
|       if exponent mod 2 = 1 then product := product * base mod modulus;
|       base := base * base mod modulus; exponent := exponent div 2
|     until exponent = 0;
|     power := product
|   end;
| function fibonacci(n: integer): integer;
|   begin if n < 2 then fibonacci := n else fibonacci := fibonacci(n - 1) + fibonacci(n - 2) end;
| function prime(n: integer): boolean;
|   var d: integer;
|   begin
|     d := 2;
|     while (d * d <= n) and not (n mod d = 0) do d := d + 1;
|     prime := (n > 1) and (d * d > n)
|   end;
| begin
|   write(gcd(1071 + seed, 462)); write(power(2 + seed mod 50, 10)); write(fibonacci(5));
|   write(prime(97 + seed)); write(prime(91)); write(-7 div 2)
| end.
end-sample

sample sorting
| program sorting;
| const size = 6;
| type list = array [1..size] of integer;
| var data: list; state, i: integer;
| function random(limit: integer): integer;
|   begin state := (state * 13 + 7) mod 256; random := state mod limit end;
| procedure swap(var x, y: integer);
|   var kept: integer;
|   begin kept := x; x := y; y := kept end;
| procedure sort(var a: list; low, high: integer);
|   var i, j, pivot: integer;
|   begin
|     i := low; j := high; pivot := a[(low + high) div 2];
|     repeat
|       while a[i] < pivot do i := i + 1;
|       while pivot < a[j] do j := j - 1;
|       if i <= j then begin swap(a[i], a[j]); i := i + 1; j := j - 1 end
|     until i > j;
|     if low < j then sort(a, low, j);
|     if i < high then sort(a, i, high)
|   end;
| begin
|   state := seed mod 256;
|   for i := size downto 1 do data[i] := random(100);
|   sort(data, 1, size);
|   for i := 1 to size do write(data[i])
| end.
end-sample

sample calendar
| program calendar;
| type date = record year, month, day: integer end;
| var today: date;
| function leap(year: integer): boolean;
|   begin leap := false; if (year mod 4 = 0) and (year mod 100 <> 0) or (year mod 400 = 0) then leap := true end;
| function length(month, year: integer): integer;
|   begin
|     case month of
|       4, 6, 9, 11: length := 30;
|       2: if leap(year) then length := 29 else length := 28
|     else length := 31
|     end
|   end;
| procedure carry(var low, high: integer; limit: integer);
|   begin low := low - limit; high := high + 1 end;
| procedure advance(var d: date; days: integer);
|   var day: integer;
|   begin
|     day := d.day + days;
|     while day > length(d.month, d.year) do begin
|       carry(day, d.month, length(d.month, d.year));
|       if d.month > 12 then carry(d.month, d.year, 12)
|     end;
|     d.day := day
|   end;
| begin
|   today.year := 1999 + seed; today.month := 12; today.day := 25;
|   advance(today, 10 * 7 + seed mod 20);
|   write(today.year); write(today.month); write(today.day)
| end.
end-sample

sample geometry
| program geometry;
| const corners = 4; last = corners - 1;
| type point = record x, y: integer end;
|   polygon = array [0..last] of point;
|   matrix = array [0..1] of array [0..1] of integer;
| var shape: polygon;
| function area(var p: polygon): integer;  { the shoelace formula }
|   var i, j, sum: integer;
|   begin
|     sum := 0; j := last;
|     for i := 0 to last do begin sum := sum + p[j].x * p[i].y - p[i].x * p[j].y; j := i end;
|     if sum < 0 then sum := -sum;
|     area := sum div 2
|   end;
| procedure transform(var p: point; var m: matrix);
|   var x: integer;
|   begin x := p.x; p.x := m[0][0] * x + m[0][1] * p.y; p.y := m[1][0] * x + m[1][1] * p.y end;
| procedure stretch(factor: integer);
|   var m: matrix; i: integer;
|   begin
|     m[0][0] := factor; m[0][1] := 1; m[1][0] := 0; m[1][1] := 2 * factor - 1;
|     for i := 0 to corners - 1 do transform(shape[i], m)
|   end;
| begin
|   shape[1].x := 4 + seed mod 9; shape[2].x := shape[1].x + 1 + 1; shape[2].y := 3; shape[3].y := 3;
|   write(area(shape)); stretch(2); write(area(shape))
| end.
end-sample

\ The benchmark

: mix-cells ( sum addr n -- sum' )  cells over + swap ?do  i @ mix  1 cells +loop ;
: build-and-run ( addr u -- )  compile-text run-program ;
: digest ( sum addr u -- sum' )  build-and-run  0 object-code code-size mix-cells  0 outputs #outputs mix-cells ;
: configure { n -- }  n 37 * 1000 mod to seed  n 5 * 11 mod 2 + to #registers  true to optimising ;
: one-round ( sum n -- sum' )  configure  arithmetic digest  sorting digest  calendar digest  geometry digest ;
: rounds ( n -- checksum )  0 swap 0 ?do  i one-round  loop 1+ ;
: main ( -- checksum )  8 rounds ;

\ Known answers

: wrote ( x1 .. xn n -- )
   dup #outputs <> abort" wrong amount of output"
   begin  ?dup while  1-  tuck outputs @ <> abort" wrong output"  repeat ;
: check-samples ( -- )
   arithmetic build-and-run  21 14 5 1 0 -3  6 wrote
   sorting build-and-run  1 7 11 20 50 98  6 wrote
   calendar build-and-run  2000 3 4  3 wrote
   geometry build-and-run  15 90  2 wrote ;
: refused { addr u error -- }
   addr u ['] build-and-run catch error <> abort" a bad program got the wrong error"  2drop ;
: check-errors ( -- )
   s" program p; begin write(1 ? 2) end." bad-character refused
   s" program p; begin write(1 end." bad-syntax refused
   s" program p; procedure q; var x: integer; begin end; begin x := 1 end." undeclared refused
   s" program p; var x, x: integer; begin end." redeclared refused
   s" program p; var x: integer; begin if x then x := 1 end." type-clash refused
   s" program p; procedure q(x: integer); begin end; begin q(1, 2) end." bad-arguments refused
   s" program p; procedure q(var x: integer); begin end; begin q(1) end." not-a-variable refused
   s" program p; var a: array [1..3] of integer; begin a[4] := 0 end." out-of-range refused
   s" program p; begin write(1 div seed) end." zero-divisor refused ;
: self-test ( -- )
   0 to seed
   false to optimising  12 to #registers  check-samples  code-size
   true to optimising  check-samples  code-size > 0= abort" optimising did not shorten the code"
   1 to #registers  check-samples  check-errors ;
