package main

import (
	"strings"
	"unicode/utf8"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
)

// operand is a variable or a reference in an expression, with what it stood for at one moment.
type operand struct {
	term *ast.Term
	// value is as far as a reference could be followed; nil for one into `data`.
	value *ast.Term
	// rest is what could not be followed: the first key is absent from value, or is yet to be bound.
	rest ast.Ref
}

func (o operand) isMissing() bool {
	return o.value != nil && len(o.rest) > 0 && o.rest[0].IsGround()
}

// eachOperand must be called while the event is being delivered, since its bindings change afterwards.
func eachOperand(event *topdown.Event, expr *ast.Expr, visit func(operand)) {
	var walk func(term *ast.Term)
	walk = func(term *ast.Term) {
		switch value := term.Value.(type) {
		case ast.Var:
			if bound := event.Plug(term); bound.IsGround() {
				visit(operand{term: term, value: bound})
			}
		case ast.Ref:
			if found, ok := follow(event, term); ok {
				visit(found)
			}
		case *ast.Array:
			if !term.IsGround() {
				value.Foreach(walk)
			}
		}
	}
	switch terms := expr.Terms.(type) {
	case *ast.Term:
		walk(terms)
	case *ast.Every:
		walk(terms.Domain)
	case []*ast.Term:
		for _, term := range terms[1:] {
			walk(term)
		}
	}
}

func follow(event *topdown.Event, term *ast.Term) (operand, bool) {
	ref := event.Plug(term).Value.(ast.Ref)
	found := operand{term: term, value: ref[0], rest: ref[1:]}
	switch {
	case ref[0].Equal(ast.DefaultRootDocument):
		return operand{term: term, rest: ref}, true
	case ref[0].Equal(ast.InputRootDocument):
		found.value = event.Input()
	}
	if found.value == nil || !found.value.IsGround() {
		return found, false
	}
	found.value, found.rest = descend(found.value, found.rest)
	return found, true
}

func descend(value *ast.Term, keys ast.Ref) (*ast.Term, ast.Ref) {
	for len(keys) > 0 && keys[0].IsGround() {
		next := value.Get(keys[0])
		if next == nil {
			break
		}
		value, keys = next, keys[1:]
	}
	return value, keys
}

// groundKeys are the keys, as JSON, up to the first that is not yet bound.
func groundKeys(keys ast.Ref) (plain []any) {
	for _, key := range keys {
		value, err := ast.JSON(key.Value)
		if err != nil {
			break
		}
		plain = append(plain, value)
	}
	return plain
}

const previewBytes = 240

func clip(text string) string {
	if len(text) <= previewBytes {
		return text
	}
	end := previewBytes
	for !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end] + "…"
}

// preview spells the start of a value as Rego, in a time that does not depend on the value's size.
func preview(term *ast.Term) string {
	var text strings.Builder
	var write func(term *ast.Term)
	first := true
	member := func(key, value *ast.Term) (full bool) {
		if !first {
			text.WriteString(", ")
		}
		if key != nil {
			write(key)
			text.WriteString(": ")
		}
		write(value)
		first = false
		return text.Len() > previewBytes
	}
	item := func(value *ast.Term) bool { return member(nil, value) }
	enclose := func(open string, members func(), end string) {
		text.WriteString(open)
		if first = true; text.Len() <= previewBytes {
			members()
		}
		text.WriteString(end)
	}
	write = func(term *ast.Term) {
		switch value := term.Value.(type) {
		case *ast.Array:
			enclose("[", func() { value.Until(item) }, "]")
		case ast.Object:
			enclose("{", func() { value.Until(member) }, "}")
		case ast.Set:
			if value.Len() == 0 {
				text.WriteString("set()")
			} else {
				enclose("{", func() { value.Until(item) }, "}")
			}
		case ast.String:
			text.WriteString(ast.String(clip(string(value))).String())
		default:
			text.WriteString(value.String())
		}
	}
	write(term)
	return clip(text.String())
}
