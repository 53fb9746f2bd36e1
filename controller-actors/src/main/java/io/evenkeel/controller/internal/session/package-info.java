/** One migration, from the pause to the resume. */
@NullMarked
package io.evenkeel.controller.internal.session;

import org.jspecify.annotations.NullMarked;
