/* When a query stops ahead of its deadline. Times are set, and so long that no test waits. */
#include "support.h"

/* A limit of 1,000 s, of which so many are left. */
static budget nearly_spent(double left)
{
    budget b = {0};
    budget_start(&b, 1000000, 0, 0);
    b.deadline = budget_clock() + left;
    return b;
}

static bool stops_after_step(double step, double left)
{
    budget b = nearly_spent(left);
    b.long_step = step;
    return budget_poll(&b);
}

Test(budget, a_step_that_would_cross_the_deadline_is_not_taken)
{
    budget b = nearly_spent(500);
    cr_expect(!budget_poll_ahead(&b, 400));
    cr_expect(budget_poll_ahead(&b, 600));
    cr_expect(b.stopped == STOP_TIME);
}

Test(budget, long_steps_end_a_query_early_by_at_most_a_quarter)
{
    cr_expect(!stops_after_step(0, 100));
    cr_expect(!stops_after_step(30, 100));
    cr_expect(stops_after_step(70, 100));
    cr_expect(!stops_after_step(900, 300));
}

Test(budget, the_time_between_polls_is_a_step_unless_other_work_polled)
{
    for (int resumes = 0; resumes < 2; resumes++) {
        budget b = nearly_spent(5000);
        b.polled_at = b.polled_at / 2;
        double step = b.polled_at;
        if (resumes)
            budget_resume(&b);
        budget_poll(&b);
        cr_expect((b.long_step >= step) == !resumes);
    }
}
