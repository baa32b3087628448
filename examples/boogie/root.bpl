// The integer square root, by adding odd numbers.
procedure Root(n: int) returns (r: int)
  requires 0 <= n;
  ensures r * r <= n && n < (r + 1) * (r + 1);
{
  var square: int;
  r, square := 0, 1;
  while (square <= n)
    invariant 0 <= r && r * r <= n && square == (r + 1) * (r + 1);
  {
    r := r + 1;
    square := square + 2 * r + 1;
  }
}

// This is false for 0.
procedure Square(x: int)
{
  assert x * x > 0;
}
