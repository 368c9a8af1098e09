package rc11

// Order is the strength of an access or a fence. The first six match core.Order.
type Order uint8

const (
	Relaxed Order = iota
	Consume       // counts as Acquire
	Acquire
	Release
	AcqRel
	SeqCst
	Light     // a fence that orders only against Heavy ones
	Heavy     // a SeqCst fence that also orders against Light ones
	NonAtomic // an access that branches as a Relaxed one does, never synchronizes, and can race
	stepOrder // in the SeqCst order, and no more
)

func (o Order) String() string {
	return [...]string{"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst", "light", "heavy", "non-atomic", "step"}[o]
}

func (o Order) acquires() bool { return 1<<o&(1<<Consume|1<<Acquire|1<<AcqRel|1<<SeqCst|1<<Heavy) != 0 }
func (o Order) releases() bool { return 1<<o&(1<<Release|1<<AcqRel|1<<SeqCst|1<<Heavy) != 0 }

// total reports whether events of this order take part in the SeqCst order.
func (o Order) total() bool { return o == SeqCst || o == Light || o == Heavy || o == stepOrder }

// Kind says what an operation does.
type Kind uint8

const (
	Load Kind = iota
	Store
	Swap
	Add
	And
	Or
	Xor
	CompareExchange
	FailedCompareExchange
	Fence
	lock
	step
	notifyOne
	notifyAll
	spawn
	start
	finish
	join
	block
	park
	idle
)

func (k Kind) String() string {
	return [...]string{
		"load", "store", "swap", "add", "and", "or", "xor", "compare-exchange", "failed compare-exchange",
		"fence", "lock", "step", "notify one", "notify all", "go", "start", "finish", "join", "wait", "park", "idle",
	}[k]
}
