// The cubic extension by x³ − x + 1, on canonical words.
#import field

struct XFelt {
  c0: Felt,
  c1: Felt,
  @size(16) c2: Felt,
}

fn addX(a: XFelt, b: XFelt) -> XFelt {
  return XFelt(add(a.c0, b.c0), add(a.c1, b.c1), add(a.c2, b.c2));
}

fn subtractX(a: XFelt, b: XFelt) -> XFelt {
  return XFelt(subtract(a.c0, b.c0), subtract(a.c1, b.c1), subtract(a.c2, b.c2));
}

// a·b + c, where only the first `words` words of b count. The loop keeps the code at three products.
fn multiplyAddX(a: XFelt, b: XFelt, c: XFelt, words: u32) -> XFelt {
  var sum = c;
  var shifted = a;
  var rest = b;
  for (var word = 0u; word < words; word++) {
    sum.c0 = multiplyAdd(shifted.c0, rest.c0, sum.c0);
    sum.c1 = multiplyAdd(shifted.c1, rest.c0, sum.c1);
    sum.c2 = multiplyAdd(shifted.c2, rest.c0, sum.c2);
    // Times x, with x³ = x − 1.
    shifted = XFelt(subtract(ZERO, shifted.c2), add(shifted.c0, shifted.c2), shifted.c1);
    rest = XFelt(rest.c1, rest.c2, ZERO);
  }
  return sum;
}

fn multiplyX(a: XFelt, b: XFelt, words: u32) -> XFelt {
  return multiplyAddX(a, b, XFelt(), words);
}

fn scaleX(a: XFelt, factor: Felt) -> XFelt {
  return XFelt(multiply(a.c0, factor), multiply(a.c1, factor), multiply(a.c2, factor));
}
