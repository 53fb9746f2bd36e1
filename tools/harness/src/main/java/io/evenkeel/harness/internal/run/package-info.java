/** Runs a job on Storm, measures it, and checks its result against a sequential one. */
@NullMarked
package io.evenkeel.harness.internal.run;

import org.jspecify.annotations.NullMarked;
