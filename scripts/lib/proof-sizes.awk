# Raises each proof size in a file from weights.hbs to an upper bound, and drops the `Proof` lines.
#
# The SDK's tool declares the proof of a benchmark's largest storage item alone, although the paths
# to different items share little more than the root. This adds up all that the benchmark reads.
# An item that is read once for each unit of a component has a slope of its own, and is left to that.

/^\t\/\/ Storage: / {
	match($0, /r:[0-9]+/)
	reads = substr($0, RSTART + 2, RLENGTH - 2) + 0
}

/^\t\/\/ Proof: / {
	if (match($0, /added: [0-9]+/)) {
		added = substr($0, RSTART + 7, RLENGTH - 7) + 0
		all += reads * added
		if (reads == 1) single += added
	}
	next
}

/^impl/ { in_impl = 1 }

in_impl && /^\tfn / {
	name = $2
	sub(/\(.*/, "", name)
	# The second implementation has no comments, and takes the first one's sums.
	if (!(name in bound)) bound[name] = /\(\) -> / ? all : single
	all = single = 0
}

/^\t\tWeight::from_parts\(/ {
	declared = $2
	gsub(/[_)]/, "", declared)
	if (bound[name] > declared + 0) {
		digits = bound[name] ""
		for (at = length(digits) - 3; at > 0; at -= 3) digits = substr(digits, 1, at) "_" substr(digits, at + 1)
		$0 = "\t\t" $1 " " digits ")"
	}
}

{ print }
