package io.evenkeel.project;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each module's pom bans the libraries that it may not use. These are the finer rules. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT = ProductCode.CLASSES;

  @Test
  void packagesFormNoCycles() {
    slices()
        .matching("io.evenkeel.(**)")
        .should()
        .beFreeOfCycles()
        // The builder in the public package starts the code that calls that package's interfaces.
        .ignoreDependency(resideInAnyPackage("io.evenkeel.bridge"), alwaysTrue())
        .check(PRODUCT);
  }

  @Test
  void noModuleHoldsOverAQuarterOfTheCode() {
    Map<Path, Long> lines = ProductCode.linesByModule();
    long all = lines.values().stream().mapToLong(Long::longValue).sum();

    assertThat(lines)
        .allSatisfy((module, own) -> assertThat(own).as("%s", module).isLessThanOrEqualTo(all / 4));
  }

  @Test
  void examplesUseThePublicApiAlone() {
    noClasses()
        .that()
        .resideInAPackage("io.evenkeel.examples..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.evenkeel..internal..")
        .check(PRODUCT);
  }

  @Test
  void whatThePackagedBridgeRelocatesStaysInsideIt() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.evenkeel.bridge..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..shaded..")
        .check(PRODUCT);
  }

  @Test
  void whatIsPublicOutsideInternalPackagesIsTheApi() {
    classes()
        .that()
        .arePublic()
        .and()
        .resideOutsideOfPackage("..internal..")
        .should()
        .resideInAnyPackage(
            "io.evenkeel.bridge", "io.evenkeel.controller", "io.evenkeel.examples..")
        .check(PRODUCT);
  }
}
