lemma Means(x: real, y: real)
  ensures (x + y) * (x + y) >= (x * y + y * x) + (x * y + y * x)
{}

// This is false for 0.
lemma Square(x: int)
  ensures x * x > 0
{}
