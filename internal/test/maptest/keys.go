package maptest

// IntKeys and StringKeys name keys by how package hashmap hashes them under the model
// checker, where its seed is fixed. A test beside the hash checks them, and finds new ones.
//
// Keys a to d share a bucket in any table, and A has a's tag as well. Keys x to z share
// another in any table of two buckets or more.
// Key a is the zero key, which a reader would find in a slot that has been cleared.
var (
	IntKeys    = map[string]int{"a": 0, "A": 1654, "b": 1683, "c": 1706, "d": 1739, "x": 1742, "y": 1753, "z": 1763}
	StringKeys = map[string]string{"a": "", "A": "123", "b": "139", "c": "161", "d": "164", "x": "188", "y": "199", "z": "203"}
)
