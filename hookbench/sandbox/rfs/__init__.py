"""The private-hook operations of Huawei Cloud RFS."""
