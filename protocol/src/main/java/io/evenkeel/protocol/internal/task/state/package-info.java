/** What a task keeps for each key, and the logic that changes it. */
@NullMarked
package io.evenkeel.protocol.internal.task.state;

import org.jspecify.annotations.NullMarked;
