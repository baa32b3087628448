/*@ requires 0 <= row < rows <= 1000 && 0 <= column < columns <= 1000;
    requires \valid_read(matrix + (0 .. rows * columns - 1));
    assigns \nothing;
    ensures \result == matrix[row * columns + column]; */
int cell(const int *matrix, int rows, int columns, int row, int column)
{
    return matrix[row * columns + column];
}

/*@ requires -1000 <= x <= 1000;
    assigns \nothing;
    ensures positive: \result > 0; */
int square(int x)
{
    return x * x;
}
