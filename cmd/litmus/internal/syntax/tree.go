package syntax

import "github.com/fenceline-go/fenceline/internal/undercore/rc11"

// A Statement is one of the types below, or an Expression.
type Statement interface{ statement() }

type (
	// A Block is a sequence of statements. It opens no scope: as in herd7, a name
	// means one register throughout its thread.
	Block []Statement

	// An If has an empty Block for a missing else.
	If struct {
		Condition  Expression
		Then, Else Statement
	}

	// A Loop is a while, a do or a for.
	Loop struct {
		Line       int
		Condition  Expression
		Body, Step Statement
		BodyFirst  bool
	}

	// A Jump leaves the statements around it.
	Jump uint8
)

// The zero Jump is none.
const (
	Break Jump = iota + 1
	Continue
	Return
)

// An Expression is one of the types below.
type Expression interface {
	Statement
	expression()
}

// A Place is an expression that can be assigned to: a Register or a Dereference.
type Place interface {
	Expression
	place()
}

type (
	// A Constant is a number, or the address of a variable.
	Constant int64

	// A Register is an index into its thread's Registers.
	Register int

	// A Dereference is a non-atomic access.
	Dereference struct {
		Line    int
		Address Expression
	}

	// A Binary is a C operator other than &&, || and the assignments. The unary
	// operators are written in terms of these.
	Binary struct {
		Line        int
		Operator    string
		Left, Right Expression
	}

	// A Choice is ?:, and also && and ||.
	Choice struct{ Condition, Then, Else Expression }

	// An Assignment is = if Operator is empty, and otherwise +=, ++ or the like.
	Assignment struct {
		Line     int
		Target   Place
		Operator string
		Value    Expression
		Postfix  bool
	}

	// An Atomic is a call of one of the functions of stdatomic.h.
	Atomic struct {
		Line             int
		Kind             rc11.Kind
		Order, Failure   rc11.Order
		Weak             bool
		Address, Operand Expression
		Expected         Place
	}
)

func (Block) statement()        {}
func (*If) statement()          {}
func (*Loop) statement()        {}
func (Jump) statement()         {}
func (Constant) statement()     {}
func (Register) statement()     {}
func (*Dereference) statement() {}
func (*Binary) statement()      {}
func (*Choice) statement()      {}
func (*Assignment) statement()  {}
func (*Atomic) statement()      {}

func (Constant) expression()     {}
func (Register) expression()     {}
func (*Dereference) expression() {}
func (*Binary) expression()      {}
func (*Choice) expression()      {}
func (*Assignment) expression()  {}
func (*Atomic) expression()      {}

func (Register) place()     {}
func (*Dereference) place() {}
