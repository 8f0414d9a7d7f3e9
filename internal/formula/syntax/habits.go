package syntax

import (
	"fmt"
	"strings"
)

// This file recognises habits from mathematics, R, MATLAB, Stan and LaTeX, and
// says what to write in their place.

// foreignSymbol explains an operator of another language at the start of ahead.
func foreignSymbol(ahead string) string {
	for _, habit := range [...]struct{ symbol, advice string }{
		{".^", "operators already act element by element; write x^2, with no dot"},
		{".*", "operators already act element by element; write a*b, with no dot"},
		{"./", "operators already act element by element; write a/b, with no dot"},
		{"%*%", "write matvec(M, v) for a matrix product, or dot(a, b)"},
		{"@", "write matvec(M, v) for a matrix product, or dot(a, b)"},
		{"%/%", "write floor(a / b) for whole-number division"},
		{"%%", "write a % b for a remainder, or a - b*floor(a/b) if a may be negative"},
		{"=<", "write <= for less than or equal"},
		{"=>", "write >= for greater than or equal"},
		{"<>", "write != for not equal"},
		{"~=", "write != for not equal"},
		{"??", "?? has no meaning for numbers; write c ? a : b"},
	} {
		if strings.HasPrefix(ahead, habit.symbol) {
			return habit.advice
		}
	}
	return ""
}

func strayCharacter(r rune) string {
	switch r {
	case '\\':
		return `LaTeX is not read; write a/b for \frac{a}{b}, and names without the backslash`
	case '$':
		return "unexpected $; write a column's name alone, as in y for data$y"
	case '√':
		return "write sqrt(x) for a square root"
	case '∑':
		return "write sum(v) for a sum"
	case '∏':
		return "write prod(v) for a product"
	case '.':
		return "unexpected dot; write * to multiply, and v[0] for an element"
	case '\uFFFD':
		return "this is not valid UTF-8; retype the character, or save the file as UTF-8"
	}
	return fmt.Sprintf("unexpected character %q (%U); remove it, or put a column's name in backticks", r, r)
}

// MisplacedTilde explains a ~ inside a formula.
const MisplacedTilde = "a ~ statement stands by itself, as the argument or on a line of a model file, as in y ~ normal(mu, sigma); inside a formula, write sum(normal_lpdf(y, mu, sigma))"

// checkTokens refuses what expr would misread or explain badly, and marks the commas between indices.
func checkTokens(tokens []token) error {
	var open []int          // the brackets not yet closed
	paired := map[int]int{} // the commas between indices in each
	for i, t := range tokens {
		inCall := false
		if n := len(open); n > 0 && open[n-1] > 0 {
			inCall = tokens[open[n-1]-1].kind == nameToken && tokens[open[n-1]].is("(")
		}
		if advice := misuse(tokens, i, inCall); advice != "" {
			return Errorf(t.at, "%s", advice)
		}
		switch {
		case t.is("(", "[", "{"):
			if open = append(open, i); len(open) > MaxNesting {
				return Errorf(t.at, "brackets nest more than %d deep; name the inner parts with let", MaxNesting)
			}
		case t.is(")", "]", "}"):
			if len(open) == 0 {
				return Errorf(t.at, "this %s closes nothing; remove it, or add its opening bracket", t.text)
			}
			opener := tokens[open[len(open)-1]].text
			if closer(opener) != t.text {
				return Errorf(t.at, "expected %s here, to close the %s before it", closer(opener), opener)
			}
			open = open[:len(open)-1]
		case t.is(",") && len(open) > 0:
			if j := open[len(open)-1]; j > 0 && tokens[j].is("[") && tokens[j-1].endsOperand() {
				if paired[j] == 2 {
					return Errorf(t.at, "there are at most three indices, as in A[i, j, k]; write v[[1, 3, 5, 7]] for several elements of a vector")
				}
				paired[j], tokens[i].pairs = paired[j]+1, true
			}
		case t.is("~"):
			return Errorf(t.at, "%s", MisplacedTilde)
		}
	}
	if len(open) > 0 {
		t := tokens[open[len(open)-1]]
		return Errorf(t.at, "this %s is never closed; add %s", t.text, closer(t.text))
	}
	return nil
}

func closer(opener string) string {
	i := strings.Index("([{", opener)
	return ")]}"[i : i+1]
}

// misuse explains what is wrong with token i in its place, if anything.
func misuse(tokens []token, i int, inCall bool) string {
	t, before := tokens[i], token{kind: symbolToken, text: ";"}
	if i > 0 {
		before = tokens[i-1]
	}
	switch {
	case t.kind == labelToken && before.endsOperand():
		return `an operator is missing before this quote; a label is compared or is an index, as in page == "B" or a["north"]`
	case t.startsOperand() && before.endsOperand() && (before.kind != nameToken || !t.is("(")):
		return missingOperator(tokens, i)
	case t.kind != symbolToken:
		return ""
	case t.is("|") && before.kind == numberToken && i > 1 && tokens[i-2].is("(") && !inCall:
		return "for an effect of each group, index a parameter by its column, as in y ~ normal(a[group] + b*x, sigma) with a[group] ~ normal(mu, tau); for either of two conditions write a or b"
	case t.is("|") && before.endsOperand() && inCall:
		return "separate arguments with commas, as in normal_lpdf(y, mu, sigma); for either of two conditions write a or b"
	case t.is("|") && before.endsOperand():
		return "write a or b (or a || b) for either condition, and abs(x) for an absolute value"
	case t.is("|"), t.is("||") && !before.endsOperand() && !before.is("}"):
		return "write abs(x) for an absolute value"
	case t.is("&"):
		return "write a and b (or a && b) for both conditions"
	case t.is("!") && before.endsOperand():
		return "write gamma(x+1) for a factorial, or lgamma(x+1) for its logarithm"
	case t.is("=") && (i < 2 || !tokens[i-2].is("let")):
		return strayEquals(tokens, i, inCall)
	case t.is("in"):
		return "in would test for a few whole numbers only; write a range as 0<x<1"
	case t.is("{") && !before.endsOperand() && !before.is("else", ",", "}"):
		return "group with round brackets, as in e^(-x) or exp(-x)"
	case t.is("if") && before.endsOperand():
		return "write c ? a : b, or if c {a} else {b}"
	case t.is("not", "!") && comparesNext(tokens[i+1:]):
		return "not binds tighter than a comparison; write not (a < b)"
	}
	return ""
}

func missingOperator(tokens []token, i int) string {
	before, t := tokens[i-1], tokens[i]
	if i >= 3 && t.is("(") && tokens[i-2].is("^") && tokens[i-3].kind == nameToken && len(tokens[i-3].text) > 2 {
		return fmt.Sprintf("an operator is missing here; write %[1]s(x)^%[2]s for the power of a function, or %[1]s^%[2]s*(...) to multiply", tokens[i-3].text, before.text)
	}
	left, right := before.text, t.text
	if before.kind == symbolToken {
		left = map[string]string{")": "(...)", "]": "[...]"}[before.text]
	}
	if t.is("(") {
		right = "(...)"
	}
	advice := fmt.Sprintf("an operator is missing here; to multiply, write %s*%s", left, right)
	if i >= 2 && tokens[i-2].is("/") {
		advice += fmt.Sprintf("; to divide by both, bracket them, as in /(%s*%s)", left, right)
	}
	if before.kind == nameToken && len(left) > 2 {
		advice += fmt.Sprintf("; a function takes brackets, as in sin(x), and a name with a space takes backticks, as in `%s %s`", left, right)
	}
	return advice
}

func strayEquals(tokens []token, i int, inCall bool) string {
	if inCall && i >= 2 && tokens[i-2].is(",") {
		return "arguments go by position, without names; to compare, write =="
	}
	if i > 0 && tokens[i-1].is(")") && tokens[0].kind == nameToken && tokens[1].is("(") && !inCall {
		return "a formula has no left-hand side, so give only what follows the =; to compare, write =="
	}
	left, right := "x", "3"
	if i > 0 && tokens[i-1].kind == nameToken {
		left = tokens[i-1].text
	}
	if tokens[i+1].kind == numberToken {
		right = tokens[i+1].text
	}
	return fmt.Sprintf("write %[1]s==%[2]s to compare, or let %[1]s = %[2]s; ... to name a value; a formula has no left-hand side", left, right)
}

// comparesNext reports whether the operand that starts the tokens is the left
// side of a comparison.
func comparesNext(tokens []token) bool {
	depth := 0
	for _, t := range tokens {
		switch {
		case t.is("(", "["):
			depth++
		case t.is(")", "]"):
			depth--
		}
		if depth < 0 || t.is("not", "!") || depth == 0 && t.is("and", "or", "&&", "||", "?", ":", ",", ";", "{", "}") {
			return false
		}
		if depth == 0 && t.is("<", ">", "<=", ">=", "==", "!=") {
			return true
		}
	}
	return false
}

// unexpected explains a token at which expr's parser gave up.
func unexpected(t token) string {
	switch {
	case t.kind == endToken:
		return "the formula ends too soon; finish it (c ? a : b needs its colon, if needs else, and let needs a ; and then a formula)"
	case t.kind == pointerToken:
		return "# stands for an element only in the second argument of sum, map, reduce, scan or ode; a comment starts with //"
	case t.is(","):
		return "unexpected comma; decimals take a point, as in 0.5, a vector is written [1, 2], and a sum of several values a + b + c"
	case t.is(":"):
		return "unexpected colon; write 1..10 for a range, v[1:3] for a slice, or c ? a : b"
	case t.is("if", "let"):
		return fmt.Sprintf("put brackets round this %s, as in 2 * (%[1]s ...)", t.text)
	case t.is("else"):
		return "write if c {a} else {b}, with braces, or c ? a : b"
	}
	return fmt.Sprintf("unexpected %s; a value or an operator is missing before it", t.text)
}
