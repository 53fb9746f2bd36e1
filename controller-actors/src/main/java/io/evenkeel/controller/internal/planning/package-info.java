/** From an interval's reports to the batches that carry out a plan. */
@NullMarked
package io.evenkeel.controller.internal.planning;

import org.jspecify.annotations.NullMarked;
