package main

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/open-policy-agent/opa/v1/ast"
)

const (
	maxDepth        = 200
	sharedTexts     = 256
	sharedTextBytes = 64
	// Decoding allocates much and frees nothing, so collecting less often saves a good part of its time.
	gcPercent = 200
)

var inputs = cache[func() (*ast.Term, error)]{budget: 8 << 20}

// inputOf returns the request's input, or nil if it has none.
func inputOf(req *request) (*ast.Term, error) {
	if req.Input == "" {
		if req.Payload == nil {
			return nil, nil
		}
		return newDecoder().decode(req.payload)
	}
	var build func() func() (*ast.Term, error)
	if data := req.payload; req.Payload != nil {
		build = func() func() (*ast.Term, error) {
			return sync.OnceValues(func() (*ast.Term, error) { return newDecoder().decode(data) })
		}
	}
	decoded, found := inputs.get(req.Input, len(req.payload), build)
	if !found {
		return nil, failure{"unknown-input", "send the input again"}
	}
	return decoded()
}

// decoder builds OPA's values straight from JSON. Keys are shared; each value has a term of its own,
// so that a term's address tells where in the input it came from.
type decoder struct {
	*jsontext.Decoder
	keys    map[string]*ast.Term
	texts   map[string]ast.Value
	scratch []byte
	stack   []*ast.Term
	terms   []ast.Term
}

func newDecoder() *decoder {
	return &decoder{Decoder: new(jsontext.Decoder), keys: map[string]*ast.Term{}, texts: map[string]ast.Value{}}
}

func (d *decoder) decode(data []byte) (*ast.Term, error) {
	d.Reset(bytes.NewBuffer(data), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	term, err := d.term()
	if err == nil {
		if _, after := d.ReadToken(); after != io.EOF {
			err = errors.New("more than one JSON value")
		}
	}
	if err != nil {
		return nil, failure{"bad-input", err.Error()}
	}
	return term, nil
}

func (d *decoder) term() (*ast.Term, error) {
	value, err := d.value()
	if len(d.terms) == 0 {
		d.terms = make([]ast.Term, 128)
	}
	term := &d.terms[0]
	term.Value, d.terms = value, d.terms[1:]
	return term, err
}

func (d *decoder) value() (ast.Value, error) {
	if d.PeekKind() == '"' {
		return d.text()
	}
	token, err := d.ReadToken()
	if err != nil {
		return nil, err
	}
	switch token.Kind() {
	case '0':
		return ast.Number(token.String()), nil
	case 't', 'f':
		return ast.Boolean(token.Bool()), nil
	case '[', '{':
		return d.collection(token.Kind() == '{')
	}
	return ast.Null{}, nil
}

func (d *decoder) collection(isObject bool) (ast.Value, error) {
	if d.StackDepth() > maxDepth {
		return nil, errors.New("nested too deeply")
	}
	start := len(d.stack)
	defer func() { d.stack = d.stack[:start] }()
	for next := d.PeekKind(); next != ']' && next != '}'; next = d.PeekKind() {
		read := d.term
		if isObject && (len(d.stack)-start)%2 == 0 {
			read = d.key
		}
		term, err := read()
		if err != nil {
			return nil, err
		}
		d.stack = append(d.stack, term)
	}
	if _, err := d.ReadToken(); err != nil {
		return nil, err
	}
	members := d.stack[start:]
	if !isObject {
		return ast.NewArray(append([]*ast.Term(nil), members...)...), nil
	}
	object := ast.NewObjectWithCapacity(len(members) / 2)
	for at := 0; at < len(members); at += 2 {
		if object.Insert(members[at], members[at+1]); object.Len() <= at/2 {
			return nil, errors.New("a duplicate key")
		}
	}
	return object, nil
}

// text shares the short strings that a plan repeats, so that evaluating it misses the CPU's cache less.
func (d *decoder) text() (ast.Value, error) {
	quoted, err := d.ReadValue()
	if known := d.texts[string(quoted)]; known != nil || err != nil {
		return known, err
	}
	d.scratch, _ = jsontext.AppendUnquote(d.scratch[:0], quoted)
	var text ast.Value = ast.String(d.scratch)
	if len(quoted) <= sharedTextBytes && len(d.texts) < sharedTexts {
		d.texts[string(quoted)] = text
	}
	return text, nil
}

func (d *decoder) key() (*ast.Term, error) {
	quoted, err := d.ReadValue()
	if err != nil {
		return nil, err
	}
	key := d.keys[string(quoted)]
	if key == nil {
		text, _ := jsontext.AppendUnquote(nil, quoted)
		key = ast.StringTerm(string(text))
		d.keys[string(quoted)] = key
	}
	return key, nil
}

// eachPlace visits every value of a decoded input, in document order. The path is reused.
func eachPlace(term *ast.Term, path []any, visit func(*ast.Term, []any)) {
	if term == nil {
		return
	}
	visit(term, path)
	switch value := term.Value.(type) {
	case *ast.Array:
		for index := range value.Len() {
			eachPlace(value.Elem(index), append(path, index), visit)
		}
	case ast.Object:
		value.Foreach(func(key, member *ast.Term) {
			eachPlace(member, append(path, string(key.Value.(ast.String))), visit)
		})
	}
}
