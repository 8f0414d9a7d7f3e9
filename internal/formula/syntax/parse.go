package syntax

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
)

// Parse reads one formula, or one ~ statement. Its errors are of type *Error.
func Parse(text string) (*Node, error) {
	if len(text) > MaxLength && utf8.RuneCountInString(text) > MaxLength {
		return nil, Errorf(0, "the formula is longer than %d characters; move its numbers to a --data file and use vectors", MaxLength)
	}
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	if len(tokens) == 1 {
		return nil, Errorf(0, "the formula is empty; write one such as exp(-x^2/2)")
	}
	if tilde := slices.IndexFunc(tokens, func(t token) bool { return t.is("~") }); tilde >= 0 && isBalanced(tokens[:tilde]) {
		return parseStatement(tokens, tilde)
	}
	return parseTokens(tokens)
}

func isBalanced(tokens []token) bool {
	depth := 0
	for _, t := range tokens {
		if t.is("(", "[", "{") {
			depth++
		} else if t.is(")", "]", "}") {
			depth--
		}
	}
	return depth <= 0
}

func parseStatement(tokens []token, tilde int) (*Node, error) {
	at, rest := tokens[tilde].at, tokens[tilde+1:]
	switch {
	case tilde == 0:
		return nil, Errorf(at, "a name is missing before the ~, as in y ~ normal(mu, sigma)")
	case len(rest) == 1:
		return nil, Errorf(at, "a distribution is missing after the ~, as in y ~ normal(mu, sigma)")
	}
	for i, t := range rest {
		switch {
		case t.is("~"):
			return nil, Errorf(t.at, "a statement has one ~; put a semicolon or a line end between statements")
		case i > 0 && t.text == "T" && rest[i-1].is(")") && rest[i+1].is("[", "("):
			return nil, Errorf(t.at, "write truncated(normal(mu, sigma), lower, upper), with inf for an open end")
		}
	}
	left, err := parseTokens(append(tokens[:tilde:tilde], token{kind: endToken, at: at}))
	if err != nil {
		return nil, err
	}
	right, err := parseTokens(rest)
	return &Node{Kind: Tilde, Args: []*Node{left, right}, At: at}, err
}

func parseTokens(tokens []token) (*Node, error) {
	if err := checkTokens(tokens); err != nil {
		return nil, err
	}
	c := converter{tokens: tokens}
	// The empty configuration lifts expr's cap on nodes; MaxLength bounds them.
	tree, err := parser.ParseWithConfig(c.outline(), &conf.Config{})
	if err != nil {
		return nil, c.explain(err)
	}
	root := c.convert(tree.Node)
	return root, c.err
}

// converter turns expr's tree of the outline into Nodes.
type converter struct {
	tokens []token
	starts []int // where each token stands in the outline
	err    error
}

// outline spells the tokens for expr. Names and numbers are stand-ins, so that
// expr's own keywords, integers and strings never come into it.
func (c *converter) outline() string {
	var out strings.Builder
	c.starts = make([]int, len(c.tokens))
	for i, t := range c.tokens {
		c.starts[i] = out.Len()
		switch {
		case t.kind == numberToken, t.kind == labelToken:
			out.WriteByte('0')
		case t.pairs:
			out.WriteString("][")
		case t.kind == pointerToken:
			out.WriteByte('#')
		case t.kind == nameToken && (!takesPredicate(t.text) || !c.tokens[i+1].is("(")):
			out.WriteByte('_')
		case t.kind == nameToken && (t.text == "scan" || t.text == "ode"):
			out.WriteString("reduce") // whose arguments are theirs
		default:
			out.WriteString(t.text)
		}
		out.WriteByte(' ')
	}
	return out.String()
}

func takesPredicate(name string) bool {
	return name == "sum" || name == "map" || name == "reduce" || name == "scan" || name == "ode"
}

func (c *converter) tokenAt(location file.Location) token {
	i, found := slices.BinarySearch(c.starts, location.From)
	if !found {
		i--
	}
	return c.tokens[max(i, 0)]
}

func (c *converter) explain(err error) error {
	var located *file.Error
	if !errors.As(err, &located) {
		return Errorf(0, "%v", err)
	}
	t := c.tokenAt(located.Location)
	switch {
	case strings.Contains(located.Message, "nesting depth"):
		return Errorf(t.at, "the formula nests more than %d operations deep; use vectors", parser.MaxNesting)
	case strings.Contains(located.Message, "expected at least"):
		return Errorf(t.at, "an argument is missing; write sum(v), map(v, #^2), reduce(v, #acc + #, 0), scan(v, #acc + #, 0) or ode(times, rate, start)")
	}
	return Errorf(t.at, "%s", unexpected(t))
}

func (c *converter) fail(at int, message string) *Node {
	if c.err == nil {
		c.err = &Error{At: at, Message: message}
	}
	return &Node{At: at}
}

func (c *converter) node(kind Kind, t token, args ...ast.Node) *Node {
	n := &Node{Kind: kind, Text: t.text, Value: t.value, At: t.at, Args: make([]*Node, len(args))}
	for i, arg := range args {
		if arg != nil {
			n.Args[i] = c.convert(arg)
		}
	}
	return n
}

func (c *converter) convert(node ast.Node) *Node {
	t := c.tokenAt(node.Location())
	switch n := node.(type) {
	case *ast.IntegerNode:
		if t.kind == labelToken {
			return c.node(Label, t)
		}
		return c.node(Number, t)
	case *ast.IdentifierNode:
		return c.node(Name, t)
	case *ast.PointerNode:
		return c.node(Pointer, t)
	case *ast.UnaryNode:
		return c.node(Unary, canonical(t), n.Node)
	case *ast.BinaryNode:
		return c.binary(n, t)
	case *ast.ConditionalNode:
		if n.Cond == n.Exp1 {
			return c.fail(t.at, "a value is missing between ? and :; write c ? a : b")
		}
		choice := c.node(Conditional, t, n.Cond, n.Exp1, n.Exp2)
		choice.At = choice.Start()
		return choice
	case *ast.VariableDeclaratorNode:
		return c.node(Let, t, n.Value, n.Expr)
	case *ast.ArrayNode:
		return c.node(List, t, n.Nodes...)
	case *ast.MemberNode:
		return pair(c.node(Index, t, n.Node, n.Property), t)
	case *ast.SliceNode:
		return pair(c.node(Slice, t, n.Node, n.From, n.To), t)
	case *ast.CallNode:
		call := c.node(Call, t, n.Arguments...)
		if t.text == "factor" && len(call.Args) == 1 && call.Args[0].Kind == Name {
			// It is a column in its own right, which the data supplies under this name.
			return &Node{Kind: Name, Text: "factor(" + call.Args[0].Text + ")", At: t.at}
		}
		return call
	case *ast.BuiltinNode:
		return c.node(Call, t, n.Arguments...)
	case *ast.PredicateNode:
		return c.node(Predicate, t, n.Node)
	case *ast.SequenceNode:
		return c.fail(c.convert(n.Nodes[1]).Start(), "the value before the ; would be dropped; join the parts with + or *, or name the first with let")
	}
	return c.fail(t.at, "this is not a number; group with round brackets, and write a vector as [1, 2]")
}

// pair turns M[i][j] back into M[i, j], if that is what was typed.
func pair(outer *Node, t token) *Node {
	inner := outer.Args[0]
	if !t.pairs || inner.Kind != Index && inner.Kind != Slice && inner.Kind != Pair {
		return outer
	}
	index := func(n *Node) *Node {
		if n.Kind == Slice {
			return &Node{Kind: Range, Args: n.Args[1:], At: n.At + 1}
		}
		return n.Args[1]
	}
	if inner.Kind == Pair {
		inner.Args = append(inner.Args, index(outer))
		return inner
	}
	return &Node{Kind: Pair, Args: []*Node{inner.Args[0], index(inner), index(outer)}, At: inner.At}
}

// binary converts an operator. expr writes 0<x<1 as 0<x && x<1, with the &&
// placed at the second comparison and x shared; that becomes one Chain.
func (c *converter) binary(n *ast.BinaryNode, t token) *Node {
	if !t.is("<", ">", "<=", ">=", "==", "!=") {
		return c.node(Binary, canonical(t), n.Left, n.Right)
	}
	if last, ok := n.Right.(*ast.BinaryNode); ok && n.Operator == "&&" {
		chain := c.convert(n.Left)
		chain.Args, chain.Links = append(chain.Args, c.convert(last.Right)), append(chain.Links, t.text)
		return chain
	}
	chain := c.node(Chain, t, n.Left, n.Right)
	chain.Links = []string{t.text}
	return chain
}

// canonical picks one spelling of the operators that have two.
func canonical(t token) token {
	switch t.text {
	case "**":
		t.text = "^"
	case "&&":
		t.text = "and"
	case "||":
		t.text = "or"
	case "!":
		t.text = "not"
	}
	return t
}
