package report

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

// escapeMarkdown keeps text, such as the command line, from being read as markup.
var escapeMarkdown = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "|", `\|`, "<", "&lt;", "&", "&amp;", "$", `\$`, "~", `\~`,
	"\n", " ", "\r", " ",
).Replace

// WriteMarkdown writes the tables as a fragment of a Markdown page.
func (r Report) WriteMarkdown(w io.Writer) error {
	var b bytes.Buffer
	for _, fact := range r.facts() {
		fmt.Fprintf(&b, "- %s\n", escapeMarkdown(fact))
	}
	fmt.Fprintf(&b, "\n%s\n", legend)
	if headlines := r.headlines(); len(headlines) > 0 {
		fmt.Fprintf(&b, "\n### %s\n\n| Work | fenceline | Best peer | Ratio | Verdict |\n|---|--:|---|--:|---|\n", headlineTitle)
		for _, c := range headlines {
			fmt.Fprintf(&b, "| %s | %s | %s %s | %s | %s |\n", c.Label, c.Ours, c.Theirs, c.Peer, c.Times(), c.MarkdownVerdict())
		}
	}
	for _, s := range r.sections() {
		t := s.table()
		fmt.Fprintf(&b, "\n### %s\n\n", s.Title)
		fmt.Fprintf(&b, "| Workload | %s | Ratio | Verdict |\n", strings.Join(t.Contenders, " | "))
		fmt.Fprintf(&b, "|---|%s---|---|\n", strings.Repeat("--:|", len(t.Contenders)))
		for _, l := range t.Lines {
			fmt.Fprintf(&b, "| `%s` |", l.Label)
			for _, f := range l.Figures {
				fmt.Fprintf(&b, " %s |", strings.TrimSpace(f.Median+" "+f.Detail))
			}
			fmt.Fprintf(&b, " %s %s | %s |\n", l.Times(), l.Peer, l.MarkdownVerdict())
		}
	}
	_, err := b.WriteTo(w)
	return err
}

// MarkdownVerdict returns the verdict with a mark of its colour.
func (c Comparison) MarkdownVerdict() string { return styles[c.Verdict].markdown }
