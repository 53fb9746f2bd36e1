/** Self-contained HTML pages with inline charts. */
@NullMarked
package io.evenkeel.common.internal.report;

import org.jspecify.annotations.NullMarked;
