/** Self-contained HTML pages with inline charts. */
@NullMarked
package io.evenkeel.cli.internal.report;

import org.jspecify.annotations.NullMarked;
