package syntax

import (
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"
)

// decode reads UTF-8 or UTF-16, and returns UTF-8 with plain line ends.
func decode(r io.Reader) (string, error) {
	raw, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if err != nil {
		return "", err
	}
	if len(raw) > maxBytes {
		return "", fmt.Errorf("the file is larger than the limit of %d KiB", maxBytes>>10)
	}
	text := strings.TrimPrefix(toUTF8(raw), "\uFEFF")
	if strings.ContainsRune(text, 0) {
		return "", Errorf(1, "this is not text in UTF-8 or UTF-16")
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), nil
}

// toUTF8 replaces what is not valid in raw's encoding with U+FFFD. A test begins with an
// ASCII character, whose zero byte gives away UTF-16 that has no byte-order mark.
func toUTF8(raw []byte) string {
	switch {
	case len(raw) < 2:
	case raw[0] == 0 || string(raw[:2]) == "\xFE\xFF":
		return fromUTF16(raw, binary.BigEndian)
	case raw[1] == 0 || string(raw[:2]) == "\xFF\xFE":
		return fromUTF16(raw, binary.LittleEndian)
	}
	return strings.ToValidUTF8(string(raw), "\uFFFD")
}

func fromUTF16(raw []byte, order binary.ByteOrder) string {
	var units []uint16
	for ; len(raw) >= 2; raw = raw[2:] {
		units = append(units, order.Uint16(raw))
	}
	if len(raw) > 0 { // half a unit
		units = append(units, '\uFFFD')
	}
	return string(utf16.Decode(units))
}
