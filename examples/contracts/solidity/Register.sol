// SPDX-License-Identifier: Apache-2.0
pragma solidity ^0.8.24;

/// A class's attendance register, which students without tokens can sign.
///
/// Whoever makes a storage slot pays its deposit. So the teacher makes each student's, and a slot
/// never goes back to zero, which would delete it and pay the deposit to the caller.
contract Register {
    address private immutable teacher = msg.sender;
    /// One more than the lessons attended. Zero for those who are not enrolled.
    mapping(address => uint256) private entries;
    /// One more than the times that the bell was rung.
    uint256 private bell = 1;
    mapping(address => bytes32) public notes;

    function enrol(address student) external {
        require(msg.sender == teacher, "only the teacher enrols");
        require(entries[student] == 0, "enrolled already");
        entries[student] = 1;
    }

    function attend() public {
        require(entries[msg.sender] != 0, "not enrolled");
        entries[msg.sender] += 1;
    }

    function attended(address student) external view returns (uint256) {
        return entries[student] == 0 ? 0 : entries[student] - 1;
    }

    /// A first note makes a slot, so its writer needs tokens. An empty one deletes the slot.
    function note(bytes32 text) external {
        notes[msg.sender] = text;
    }

    function ring() external {
        bell += 1;
    }

    function rings() external view returns (uint256) {
        return bell - 1;
    }

    // The tests use these three to misbehave. Leave them out of a contract that you list.

    function attendAndRevert() external {
        attend();
        revert("changed my mind");
    }

    function attendAndLoop() external {
        attend();
        while (true) {}
    }

    function ringAt(Register other) external {
        other.ring();
    }
}
