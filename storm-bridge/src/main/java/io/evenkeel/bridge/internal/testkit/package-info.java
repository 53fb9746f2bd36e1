/** Runs a user's bolt without a cluster, plainly and under migrations, and compares the two. */
@NullMarked
package io.evenkeel.bridge.internal.testkit;

import org.jspecify.annotations.NullMarked;
