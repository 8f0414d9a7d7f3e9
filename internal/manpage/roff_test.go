package manpage

import "testing"

func TestRoffKeepsTextAsText(t *testing.T) {
	var page roff
	page.prose(".chain holds\n'-x^2' \\ λ\n\n  a  b\n.so file")
	const want = `\&.chain holds \(aq\-x\(ha2\(aq \e \[u03BB]
.PP
.nf
  a  b
\&.so file
.fi
`
	if got := page.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
