/** What the tasks of one Storm worker share, and how orders reach them. */
@NullMarked
package io.evenkeel.bridge.internal.worker;

import org.jspecify.annotations.NullMarked;
