package shop;

import jarstate.lib.Nullable;

public final class Customer {
    private final @Nullable String address;
    private final int credit;

    public Customer(@Nullable String address, int credit) {
        this.address = address;
        this.credit = credit;
    }

    public @Nullable String address() {
        return address;
    }

    public int credit() {
        return credit;
    }
}
