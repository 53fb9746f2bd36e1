/** What workers and coordinators say to each other. Each is safe to lose, or get twice or late. */
@NullMarked
package io.evenkeel.protocol.internal.message;

import org.jspecify.annotations.NullMarked;
