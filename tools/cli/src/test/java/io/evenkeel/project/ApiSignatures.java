package io.evenkeel.project;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericDeclaration;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What code outside the project can do with a class, as facts for a {@link ReleasedList}. */
final class ApiSignatures {
  private ApiSignatures() {}

  static Set<String> of(Stream<Class<?>> types) {
    Set<String> facts = new TreeSet<>();
    types
        .filter(ApiSignatures::isApi)
        .forEach(
            type ->
                describe(type).forEach(fact -> facts.add((type.getName() + " " + fact).strip())));
    return facts;
  }

  private static boolean isApi(Class<?> type) {
    return isVisible(type.getModifiers())
        && !type.getName().contains(".internal.")
        && (type.getEnclosingClass() == null || isApi(type.getEnclosingClass()));
  }

  static Set<String> describe(Class<?> type) {
    Set<String> facts =
        new TreeSet<>(
            Set.of(
                "", "is " + (type.isInterface() ? "an interface" : "a class") + variables(type)));
    int modifiers = type.getModifiers();
    List<Constructor<?>> constructors =
        Arrays.stream(type.getDeclaredConstructors())
            .filter(one -> isVisible(one.getModifiers()))
            .toList();
    boolean open =
        !Modifier.isFinal(modifiers)
            && !type.isSealed()
            && (type.isInterface() || !constructors.isEmpty());
    addIf(Modifier.isPublic(modifiers), "is public", facts);
    addIf(open, "can be extended", facts);
    addIf(!Modifier.isAbstract(modifiers), "is concrete", facts);
    constructors.forEach(one -> addMember(one, signature("new", one), facts));
    for (Class<?> owner : lineage(type).toList()) {
      addIf(
          owner != type && owner != Object.class && isApi(owner), "is a " + owner.getName(), facts);
      if (owner.getName().startsWith("io.evenkeel.")) {
        addDeclared(owner, open, facts);
      }
    }
    if (open) {
      // The first holds inherited methods too, and the second protected ones.
      Stream.concat(Arrays.stream(type.getMethods()), Arrays.stream(type.getDeclaredMethods()))
          .filter(method -> Modifier.isAbstract(method.getModifiers()))
          .forEach(method -> facts.add("requires " + signature(method.getName(), method)));
    }
    return facts;
  }

  private static void addDeclared(Class<?> owner, boolean open, Set<String> facts) {
    for (Field field : owner.getDeclaredFields()) {
      addMember(field, field.getName() + ": " + field.getGenericType().getTypeName(), facts);
    }
    for (Method method : owner.getDeclaredMethods()) {
      int modifiers = method.getModifiers();
      String text =
          signature(method.getName(), method) + ": " + method.getGenericReturnType().getTypeName();
      if (addMember(method, text, facts)) {
        addIf(
            open && !Modifier.isFinal(modifiers) && !Modifier.isStatic(modifiers),
            "lets override " + text,
            facts);
      }
    }
  }

  /** A public member is listed twice, so that widening only adds a line. */
  private static boolean addMember(Member member, String text, Set<String> facts) {
    int modifiers = member.getModifiers();
    boolean visible = isVisible(modifiers) && !member.isSynthetic();
    String whole = (Modifier.isStatic(modifiers) ? "static " : "") + text;
    addIf(visible, "has " + whole, facts);
    addIf(visible && Modifier.isPublic(modifiers), "has public " + whole, facts);
    return visible;
  }

  private static Stream<Class<?>> lineage(Class<?> type) {
    return Stream.concat(
        Stream.of(type),
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Arrays.stream(type.getInterfaces()))
            .flatMap(ApiSignatures::lineage));
  }

  private static String signature(String name, Executable code) {
    Type[] thrown = code.getGenericExceptionTypes();
    return name
        + variables(code)
        + "("
        + names(code.getGenericParameterTypes())
        + (code.isVarArgs() ? "...)" : ")")
        + (thrown.length == 0 ? "" : " throws " + names(thrown));
  }

  private static String variables(GenericDeclaration declaration) {
    return Arrays.stream(declaration.getTypeParameters())
        .map(one -> "<" + one.getName() + " extends " + names(one.getBounds()) + ">")
        .collect(Collectors.joining());
  }

  private static String names(Type[] types) {
    return Arrays.stream(types).map(Type::getTypeName).collect(Collectors.joining(", "));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static void addIf(boolean holds, String fact, Set<String> facts) {
    if (holds) {
      facts.add(fact);
    }
  }
}
