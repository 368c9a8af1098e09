package syntax

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const sample = `(* before the title *)
C sample.litmus "a remark"
"another {one}"
Cycle=Rfe {Fre}
(* größer (* nested *) *)
{ [x] = 1; atomic_int y = ATOMIC_VAR_INIT(-2); int *p = &x; int a[2] = {3, 0x10}; 1:r9 = 7 }
P0(volatile int* x, int *mine) { // to the end
  if (*x) /* not (* a comment */ *mine = 1;
}
(* between threads *)
void P1(_Atomic(int) *y, int *x) { int r10 = *x, r2; }
locations [y; 1:r9; a[1];]
filter 1:r2=0
~exists (p=x /\ (1:r10!=1 \/ ~[y]=1:r9))
`

func parse(text string) (*Test, error) { return Parse(strings.NewReader(text)) }

func TestSample(t *testing.T) {
	test, err := parse(sample)
	require.NoError(t, err)
	assert.Equal(t, "sample", test.Name)

	var initial, observed []string
	for _, cell := range test.Cells {
		initial = append(initial, test.Format(cell.Initial))
	}
	for _, l := range test.Observed {
		observed = append(observed, l.Name)
	}
	assert.Equal(t, []string{"1", "-2", "x", "3", "16", "0"}, initial)
	assert.Equal(t, []string{"1:r10", "1:r9", "[p]", "[y]", "a[1]"}, observed)
	assert.Equal(t, []int64{7, 0, 0}, test.Threads[1].Registers)
	assert.Equal(t, NotExists, test.Quantifier)
	assert.Equal(t, `[p]=x /\ (not (1:r10=1) \/ not ([y]=1:r9))`, test.Condition.String())
}

func TestEncodingsReadAlike(t *testing.T) {
	want, err := parse(sample)
	require.NoError(t, err)
	crlf := strings.ReplaceAll(sample, "\n", "\r\n")
	variants := map[string]string{
		"BOM":     "\uFEFF" + sample,
		"CRLF":    crlf,
		"CR":      strings.ReplaceAll(sample, "\n", "\r"),
		"Latin-1": strings.ReplaceAll(sample, "öß", "\xf6\xdf"),
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, mark := range []string{"", "\uFEFF"} {
			encoded, err := binary.Append(nil, order, utf16.Encode([]rune(mark+crlf+"(* 😀 *)")))
			require.NoError(t, err)
			variants[fmt.Sprintf("UTF-16, %v, %q", order, mark)] = string(encoded)
		}
	}
	for name, text := range variants {
		got, err := parse(text)
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestBrokenUTF16IsNotDropped(t *testing.T) {
	assert.Equal(t, "C\uFFFD", toUTF8([]byte("C\x00x")))
	assert.Equal(t, "C\uFFFDx", toUTF8([]byte("C\x00\x00\xD8x\x00")))
}

func TestTypesMeanNothing(t *testing.T) {
	withType := func(name string) *Test {
		test, err := parse(fmt.Sprintf("C t\n{ %s x; }\nP0(%[1]s *x) { %[1]s r = (%[1]s)*x; }", name))
		require.NoError(t, err, name)
		return test
	}
	for _, name := range []string{"__int128", "unsigned __int128", "__uint128_t", "_Atomic(__int128)", "atomic_size_t", "int *restrict"} {
		assert.Equal(t, withType("int"), withType(name), name)
	}
}

func TestOnlyCallsCanBeTheKernels(t *testing.T) {
	_, err := parse("C t\n{ barrier (* a variable *) = 1 }\nP0(int *barrier) { int spin_count = *barrier; }")
	assert.NoError(t, err)
}

func TestPrivateCells(t *testing.T) {
	for code, private := range map[string]bool{
		"*x = atomic_load(x);":                     true,
		"atomic_compare_exchange_strong(y, x, 1);": true,
		"*y = x;":                               false,
		"*y = &*x;":                             false,
		"int *alias = x;":                       false,
		"} P1(int *x) { *x; } P2(int *x) { *x;": false,
	} {
		test, err := parse("C t\n{}\nP0(int *x, int *y) {" + code + "}")
		require.NoError(t, err)
		assert.Equal(t, private, test.Cells[0].Private, code)
	}
}

func repeat(format string, n int) (text string) {
	for i := range n {
		text += fmt.Sprintf(format, i)
	}
	return text
}

func TestErrors(t *testing.T) {
	code := func(s string) string { return "C t\n{ z = 0; }\nP0(int *x) {\n" + s + "\n}\n" }
	final := func(s string) string { return code("int r;") + s }
	deep := func(s string) string { return strings.Repeat(s, maxNesting+1) }
	for _, c := range []struct{ text, want string }{
		{"", `line 1: expected "C" and the test's name`},
		{"X86 SB\n{}", "line 1: expected \"C\" and the test's name: only C litmus tests"},
		{"C t\x00\x00", "line 1: this is not text"},
		{"C t\n\n(* open", `line 3: this comment has no closing "*)"`},
		{"C t\n{}", `line 2: expected "P0", found the end of the file`},
		{"C t\n{ x = 1 y = 2 }", `line 2: expected ";" or "}", found "y"`},
		{"C t\n{ x = 1; x = 2 }", `line 2: "x" is in the initial state twice`},
		{"C t\n{ int a[1] = {1, 2} }", `line 2: array "a" has too many initial values`},
		{"C t\n{ int a[0] }", `line 2: array "a" has no elements`},
		{"C t\n{ p = a; int a[2] }", `line 2: array "a" must be declared before`},
		{"C t\n{ 1:r = 1 }\nP0() {}", "line 2: there is no thread 1"},
		{"C t\n{ 99:r = 1 }", "line 2: there is no thread 99"},
		{"C t\n{}\nP0(int *x, int *x) {}", `line 3: "x" is declared twice`},
		{code("*x = 1"), `line 5: expected "," or ";", found "}"`},
		{code("*x = ;"), `line 4: expected an expression, found ";"`},
		{code("*x = 1 @ 2;"), "line 4: unexpected character U+0040 '@'"},
		{code("*x = 99999999999999999999;"), "line 4: \"99999999999999999999\" is not a signed 64-bit integer"},
		{code("*y = 1;"), `line 4: "y" is not declared`},
		{code("x = 1;"), `line 4: "=" needs a local variable or a dereference`},
		{code("z = 1;"), `line 4: "z" is not among the parameters of P0`},
		{code("int x;"), `line 4: "x" is already a parameter`},
		{code("atomic_load(&x);"), `line 4: "&" needs an array element`},
		{code("break;"), `line 4: "break" is outside any loop`},
		{code("mtx_lock(x);"), `line 4: unknown function "mtx_lock"`},
		{code("WRITE_ONCE(*x, 1);"), `line 4: "WRITE_ONCE" belongs to the Linux kernel's memory model, which is not C's`},
		{code("int r = READ_ONCE (*x);"), `line 4: "READ_ONCE" belongs to the Linux kernel's`},
		{code("smp_mb();"), `line 4: "smp_mb" belongs to the Linux kernel's`},
		{code("rcu_read_lock();"), `line 4: "rcu_read_lock" belongs to the Linux kernel's`},
		{code("atomic_inc_return(x);"), `line 4: "atomic_inc_return" belongs to the Linux kernel's`},
		{code("atomic_fetch_add_relaxed(1, x);"), `line 4: "atomic_fetch_add_relaxed" belongs to the Linux kernel's`},
		{"C t\n{}\nP0(spinlock_t *lock) {}", `line 3: "spinlock_t" belongs to the Linux kernel's`},
		{"C t\n{}\nP0(struct srcu_struct *s) {}", `line 3: "srcu_struct" belongs to the Linux kernel's`},
		{code("atomic_signal_fence(1);"), `line 4: expected a memory order, found "1"`},
		{code("atomic_thread_fence(strong);"), `line 4: expected a memory order, found "strong"`},
		{code("atomic_load_explicit(x, memory_order_release);"), "line 4: a load cannot be memory_order_release"},
		{code("atomic_store_explicit(x, 1, memory_order_acquire);"), "line 4: a store cannot be memory_order_acquire"},
		{final("P2() {}"), `line 6: expected "P1", found "P2"`},
		{final("int"), `line 6: expected another thread`},
		{final("exists 1:r=0"), "line 6: there is no thread 1"},
		{final("exists 0:x=0"), `line 6: "x" is a parameter of P0; write [x]`},
		{final("exists x[1]=0"), `line 6: "x" has no element 1`},
		{final("exists x=0 z=0"), `line 6: expected the end of the file, found "z"`},

		{sample + strings.Repeat(" ", maxBytes), "larger than the limit of 128 KiB"},
		{"C t\n{}\n" + repeat("P%d() {}\n", maxThreads+1), "line 18: the test has more threads than the limit of 15"},
		{"C t\n{ int a[9000000000] }", "line 2: the test has more memory locations than the limit of 256"},
		{code(repeat("int r%d;", maxRegisters+1)), "line 4: the thread has more local variables than the limit of 256"},
		{code(deep("(")), "line 4: nesting is deeper than the limit of 100"},
		{code(deep("{")), "line 4: nesting is deeper"},
		{code(deep("!")), "line 4: nesting is deeper"},
		{code(deep("(int)")), "line 4: nesting is deeper"},
		{code(deep("_Atomic(")), "line 4: nesting is deeper"},
		{final("exists " + deep("(")), "line 6: nesting is deeper"},
		{final("exists " + deep("~")), "line 6: nesting is deeper"},
	} {
		_, err := parse(c.text)
		assert.ErrorContains(t, err, c.want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Add("\xff\xfeC\x00 \x00t\x00\n\x00{\x00}\x00")
	paths, err := filepath.Glob("../../tests/*.litmus")
	require.NoError(f, err)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(string(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		test, err := parse(text)
		if len(text) > maxBytes {
			require.Error(t, err)
			return
		}
		if err != nil {
			var located *Error
			require.ErrorAs(t, err, &located)
			require.Positive(t, located.Line)
			require.LessOrEqual(t, located.Line, 1+strings.Count(text, "\n")+strings.Count(text, "\r"))
			return
		}
		final := Final{Cells: make([]int64, len(test.Cells))}
		for _, thread := range test.Threads {
			final.Registers = append(final.Registers, thread.Registers)
		}
		require.NotPanics(t, func() { // every location exists
			test.Filter.Holds(final)
			for _, l := range test.Observed {
				final.At(l)
			}
		})
	})
}
